//! The ROS arguments of the command line that r2r does not act on. rcl has checked them all.

use log::LevelFilter;

/// The options of `--ros-args` that have a value.
const WITH_VALUE: [&str; 10] = [
    "-p",
    "--param",
    "--params-file",
    "-r",
    "--remap",
    "-e",
    "--enclave",
    "--log-level",
    "--log-config-file",
    "--log-file-name",
];

pub struct Arguments {
    /// Each option in order, with its value if it has one.
    options: Vec<(String, String)>,
    /// The words that are not for ROS, after the program's name.
    others: Vec<String>,
}

impl Arguments {
    pub fn parse(words: impl IntoIterator<Item = String>) -> Self {
        let (mut words, mut options, mut is_inside) =
            (words.into_iter().skip(1), Vec::new(), false);
        let mut others = Vec::new();
        while let Some(word) = words.next() {
            if word == "--ros-args" || word == "--" {
                is_inside = word != "--";
            } else if is_inside {
                let value = WITH_VALUE.contains(&&*word).then(|| words.next()).flatten();
                options.push((word, value.unwrap_or_default()));
            } else {
                others.push(word);
            }
        }
        Self { options, others }
    }

    /// The words that look like parameters, but stand where ROS does not look.
    pub fn strays(&self) -> impl Iterator<Item = &String> {
        let is_setting = |word: &&String| word.contains(":=") && !word.starts_with("__");
        self.others.iter().filter(move |word| is_setting(word) || *word == "--params-file")
    }

    pub fn options(&self) -> impl DoubleEndedIterator<Item = (&str, &str)> {
        self.options.iter().map(|(option, value)| (option.as_str(), value.as_str()))
    }

    /// The name that a rule for this very spelling puts in the place of `name`.
    pub fn remapped<'a>(&'a self, name: &'a str) -> &'a str {
        self.remappings().find(|&(from, _)| from == name).map_or(name, |(_, to)| to)
    }

    fn remappings(&self) -> impl Iterator<Item = (&str, &str)> {
        let rules = self.options().filter(|(option, _)| matches!(*option, "-r" | "--remap"));
        rules.filter_map(|(_, rule)| rule.split_once(":="))
    }

    /// The full name of an action of the node with the full name `node`, after remapping. As in rcl, the
    /// first rule counts that is for this node and for topics, and whose left side expands to that name.
    pub fn resolve_action(&self, action: &str, node: &str) -> String {
        let (namespace, own) = node.rsplit_once('/').unwrap_or_default();
        let expand = |name: &str| {
            let name = name
                .replace("{node}", own)
                .replace("{ns}", namespace)
                .replace("{namespace}", namespace);
            match name.strip_prefix('~') {
                Some(rest) => format!("{node}{rest}"),
                None if name.starts_with('/') => name,
                None => format!("{namespace}/{name}"),
            }
        };
        let name = expand(action);
        let is_match = |from: &str| {
            let from =
                from.strip_prefix(own).and_then(|rest| rest.strip_prefix(':')).unwrap_or(from);
            expand(from.strip_prefix("rostopic://").unwrap_or(from)) == name
        };
        self.remappings()
            .find(|(from, _)| is_match(from))
            .map_or(name.clone(), |(_, to)| expand(to))
    }

    pub fn enables_rosout(&self) -> bool {
        let mut switches = self.options().filter(|(option, _)| option.ends_with("-rosout-logs"));
        switches.next_back().is_none_or(|(option, _)| option.starts_with("--enable"))
    }

    /// The level of the logger's own rule, or else of its nearest ancestor's, or else the default.
    pub fn log_level(&self, logger: &str) -> LevelFilter {
        let rules = self.options().filter(|&(option, _)| option == "--log-level");
        let rules = rules.map(|(_, rule)| rule.split_once(":=").unwrap_or(("", rule)));
        let covers = |name: &str| {
            let rest = logger.strip_prefix(name);
            name.is_empty() || rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
        };
        let rules =
            rules.filter(|(name, level)| covers(name) && !level.eq_ignore_ascii_case("unset"));
        match rules.max_by_key(|(name, _)| name.len()) {
            // The one level that `log` lacks is "fatal".
            Some((_, level)) => level.parse().unwrap_or(LevelFilter::Off),
            None => LevelFilter::Info,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(line: &str) -> Arguments {
        Arguments::parse(line.split(' ').map(String::from))
    }

    #[test]
    fn the_nearest_and_then_the_last_rule_gives_the_level() {
        for (options, level) in [
            ("-p a:=--log-level", LevelFilter::Info),
            ("--log-level warn --log-level ERROR", LevelFilter::Error),
            ("--log-level one:=warn --log-level debug", LevelFilter::Warn),
            ("--log-level one.planner:=fatal --log-level one:=info", LevelFilter::Off),
            ("--log-level on:=error --log-level planner:=error", LevelFilter::Info),
            ("-- --log-level error", LevelFilter::Info),
        ] {
            let arguments = parse(&format!("node --ros-args {options}"));
            assert_eq!(arguments.log_level("one.planner"), level, "{options}");
        }
    }

    #[test]
    fn an_action_follows_the_first_rule_that_matches_in_any_spelling() {
        for (options, name) in [
            ("-r go:=other", "/site/planner/go"),
            ("-r ~/go:=other -r ~/go:=second", "/site/other"),
            ("--remap /site/planner/go:=/other", "/other"),
            ("-r planner:planner/go:=~/other", "/site/planner/other"),
            ("-r rostopic://{node}/go:=other", "/site/other"),
            ("-r driver:~/go:=other -r rosservice://~/go:=other", "/site/planner/go"),
        ] {
            let arguments = parse(&format!("node --ros-args {options}"));
            assert_eq!(arguments.resolve_action("~/go", "/site/planner"), name, "{options}");
        }
        assert_eq!(parse("node").resolve_action("go", "/planner"), "/go");
    }

    #[test]
    fn the_last_switch_decides_on_rosout() {
        assert!(parse("node --disable-rosout-logs").enables_rosout());
        assert!(!parse("node --ros-args --disable-rosout-logs").enables_rosout());
        assert!(
            parse("node --ros-args --disable-rosout-logs --enable-rosout-logs").enables_rosout()
        );
    }
}
