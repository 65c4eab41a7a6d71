//! YAML or JSON as a tree, for a reader that must see all of a file before it knows its layout.

use std::collections::HashSet;
use std::fmt;

use serde::de::{
    self, Deserialize, DeserializeSeed, Deserializer, EnumAccess, IgnoredAny, MapAccess, SeqAccess,
    VariantAccess, Visitor,
};

use super::text::{self, quoted};
use super::yaml;

/// These bounds keep aliases from multiplying a small file.
const MAX_NODES: usize = 500_000;
const MAX_TEXT_BYTES: usize = 32 << 20;
const MAX_DIGITS: usize = 2_000;
const MAX_DEPTH: usize = 16;

/// A value, and where it stands.
#[derive(Clone)]
pub(crate) struct Node {
    /// How many values begin before it in the file.
    ordinal: usize,
    pub value: Value,
}

/// Each scalar keeps its spelling, so that a name such as `1.10` stays as it was written.
#[derive(Clone)]
pub(crate) enum Value {
    Null(String),
    Number(f64, String),
    Text(String),
    List(Vec<Node>),
    /// In the file's order, and with any repeated keys.
    Map(Vec<Entry>),
}

#[derive(Clone)]
pub(crate) struct Entry {
    pub key: String,
    pub node: Node,
}

/// What is wrong with a value.
pub(crate) struct Fault {
    ordinal: usize,
    message: String,
}

impl Node {
    pub fn fault(&self, message: impl Into<String>) -> Fault {
        Fault { ordinal: self.ordinal, message: message.into() }
    }

    /// The fault of being something else than one of these `forms`.
    pub fn expected(&self, forms: &str) -> Fault {
        let found = match &self.value {
            Value::Null(_) => return self.fault(format!("the value is missing; expected {forms}")),
            Value::Number(_, text) | Value::Text(text) => quoted(text),
            Value::List(items) => format!("a list of {}", items.len()),
            Value::Map(_) => "a mapping".into(),
        };
        self.fault(format!("expected {forms}, not {found}"))
    }

    /// Refuses a `count` of entries that is past the `limit`.
    pub fn check_count(&self, count: usize, limit: usize) -> Result<(), Fault> {
        if count > limit {
            return Err(self.fault(format!("more than the limit of {limit} entries")));
        }
        Ok(())
    }

    pub fn is_null(&self) -> bool {
        matches!(self.value, Value::Null(_))
    }

    /// A scalar as it was written.
    pub fn text(&self) -> Option<&str> {
        match &self.value {
            Value::Null(text) | Value::Number(_, text) | Value::Text(text) => Some(text),
            Value::List(_) | Value::Map(_) => None,
        }
    }

    /// A number, which may be in quotes, or have its digits grouped as in YAML 1.1's `1_000`.
    pub fn number(&self) -> Option<f64> {
        match &self.value {
            Value::Number(number, _) => Some(*number),
            Value::Text(text) if !text.starts_with('_') => text::number(&text.replace('_', "")),
            _ => None,
        }
    }

    pub fn items(&self) -> Option<&[Node]> {
        if let Value::List(items) = &self.value { Some(items) } else { None }
    }

    pub fn entries(&self) -> Option<&[Entry]> {
        if let Value::Map(entries) = &self.value { Some(entries) } else { None }
    }
}

/// Hands the first document and any more to `interpret`, and gives its fault a key and a line.
pub(crate) fn read<T>(
    text: &str,
    interpret: impl FnOnce(&Node, &[Node]) -> Result<T, Fault>,
) -> Result<T, String> {
    yaml::check(text)?;
    if text.split(|c: char| !c.is_ascii_digit()).any(|digits| digits.len() > MAX_DIGITS) {
        return Err(format!("a number has more than the limit of {MAX_DIGITS} digits"));
    }
    let (mut documents, is_yaml) = match from_yaml(text) {
        Ok(documents) => (documents, true),
        // Some JSON is not YAML, such as an emoji escaped as a surrogate pair.
        Err(error) => {
            (vec![from_json(text, None).map_err(|_| yaml::explain(&error, text))?], false)
        }
    };
    documents.retain(|document| !document.is_null());
    let (first, more) = documents.split_first().ok_or("the file is empty")?;
    // The parsers tell a place only in an error, so the text is read again up to the fault.
    interpret(first, more).map_err(|fault| {
        let placed = if is_yaml {
            build_yaml(text, Some(&fault)).err().map(|error| yaml::explain(&error, text))
        } else {
            from_json(text, Some(&fault)).err().map(|error| error.to_string())
        };
        // The parser begins the path to a list's item at the top with a dot.
        placed.map_or(fault.message, |placed| {
            placed.replacen(".[", "[", placed.starts_with(".[").into())
        })
    })
}

fn from_yaml(text: &str) -> serde_yaml::Result<Vec<Node>> {
    let mut documents = build_yaml(text, None)?;
    for (node, document) in documents.iter_mut().zip(serde_yaml::Deserializer::from_str(text)) {
        Spelling(node).deserialize(document)?;
    }
    Ok(documents)
}

fn build_yaml(text: &str, fault: Option<&Fault>) -> serde_yaml::Result<Vec<Node>> {
    let mut builder = Builder { fault, ..Builder::default() };
    serde_yaml::Deserializer::from_str(text).map(|document| builder.deserialize(document)).collect()
}

fn from_json(text: &str, fault: Option<&Fault>) -> serde_json::Result<Node> {
    let mut json = serde_json::Deserializer::from_str(text);
    let node = Builder { fault, ..Builder::default() }.deserialize(&mut json)?;
    json.end().map(|()| node)
}

/// Builds the tree, or fails at the value that has the `fault`.
#[derive(Default)]
struct Builder<'a> {
    nodes: usize,
    text_bytes: usize,
    depth: usize,
    fault: Option<&'a Fault>,
}

impl Builder<'_> {
    fn node<E: de::Error>(
        &mut self,
        value: impl FnOnce(&mut Self) -> Result<Value, E>,
    ) -> Result<Node, E> {
        let ordinal = self.nodes;
        if let Some(fault) = self.fault.filter(|fault| fault.ordinal == ordinal) {
            return Err(E::custom(&fault.message));
        }
        if ordinal == MAX_NODES || self.text_bytes > MAX_TEXT_BYTES {
            return Err(E::custom(format_args!(
                "the file holds more than the limit of {MAX_NODES} values or {} MiB of text",
                MAX_TEXT_BYTES >> 20
            )));
        }
        if self.depth == MAX_DEPTH {
            return Err(E::custom(format_args!("values are nested more than {MAX_DEPTH} deep")));
        }
        self.nodes += 1;
        self.depth += 1;
        let value = value(self)?;
        self.depth -= 1;
        Ok(Node { ordinal, value })
    }

    fn number<E: de::Error>(&mut self, number: f64, text: impl fmt::Debug) -> Result<Node, E> {
        self.node(|_| Ok(Value::Number(number, format!("{text:?}"))))
    }
}

impl<'de> DeserializeSeed<'de> for &mut Builder<'_> {
    type Value = Node;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Node, D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for &mut Builder<'_> {
    type Value = Node;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a value")
    }

    fn visit_unit<E: de::Error>(self) -> Result<Node, E> {
        self.node(|_| Ok(Value::Null(String::new())))
    }

    fn visit_none<E: de::Error>(self) -> Result<Node, E> {
        self.visit_unit()
    }

    fn visit_bool<E: de::Error>(self, value: bool) -> Result<Node, E> {
        self.visit_str(&value.to_string())
    }

    fn visit_i64<E: de::Error>(self, value: i64) -> Result<Node, E> {
        self.number(value as f64, value)
    }

    fn visit_u64<E: de::Error>(self, value: u64) -> Result<Node, E> {
        self.number(value as f64, value)
    }

    fn visit_i128<E: de::Error>(self, value: i128) -> Result<Node, E> {
        self.number(value as f64, value)
    }

    fn visit_u128<E: de::Error>(self, value: u128) -> Result<Node, E> {
        self.number(value as f64, value)
    }

    fn visit_f64<E: de::Error>(self, value: f64) -> Result<Node, E> {
        self.number(value, value)
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Node, E> {
        self.text_bytes += text.len();
        self.node(|_| Ok(Value::Text(text.into())))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut seq: A) -> Result<Node, A::Error> {
        self.node(|builder| {
            let mut items = Vec::new();
            while let Some(item) = seq.next_element_seed(&mut *builder)? {
                items.push(item);
            }
            Ok(Value::List(items))
        })
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Node, A::Error> {
        self.node(|builder| {
            let mut entries = Vec::new();
            while let Some(key) = map.next_key::<String>()? {
                builder.text_bytes += key.len();
                entries.push(Entry { key, node: map.next_value_seed(&mut *builder)? });
            }
            Ok(Value::Map(entries))
        })
    }

    /// Passes over a tag, such as `!Pose`.
    fn visit_enum<A: EnumAccess<'de>>(self, tagged: A) -> Result<Node, A::Error> {
        tagged.variant::<IgnoredAny>()?.1.newtype_variant_seed(self)
    }
}

/// Gives the scalars of a tree their spelling, which the parser hands only to a reader that knows
/// where they are. Then it resolves merge keys.
struct Spelling<'a>(&'a mut Node);

impl<'de> DeserializeSeed<'de> for Spelling<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        match &mut self.0.value {
            // An empty document has no text.
            Value::Null(text) => *text = String::deserialize(deserializer).unwrap_or_default(),
            Value::Number(_, text) | Value::Text(text) => {
                *text = String::deserialize(deserializer)?;
            }
            Value::List(_) => deserializer.deserialize_seq(self)?,
            Value::Map(_) => deserializer.deserialize_map(self)?,
        }
        Ok(())
    }
}

impl<'de> Visitor<'de> for Spelling<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("what the first reading found")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut seq: A) -> Result<(), A::Error> {
        let Value::List(items) = &mut self.0.value else { return Ok(()) };
        items.iter_mut().try_for_each(|item| seq.next_element_seed(Spelling(item)).map(drop))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        let Value::Map(entries) = &mut self.0.value else { return Ok(()) };
        for entry in &mut *entries {
            map.next_key::<IgnoredAny>()?;
            map.next_value_seed(Spelling(&mut entry.node))?;
        }
        merge(entries);
        Ok(())
    }
}

/// Replaces `<<: *defaults` with those of its entries that the mapping lacks.
fn merge(entries: &mut Vec<Entry>) {
    let is_merge = |entry: &mut Entry| entry.key == "<<" && entry.node.text().is_none();
    let merges: Vec<_> = entries.extract_if(.., is_merge).collect();
    if merges.is_empty() {
        return;
    }
    let mut keys: HashSet<_> = entries.iter().map(|own| own.key.clone()).collect();
    for Entry { node, .. } in &merges {
        let sources = node.items().unwrap_or(std::slice::from_ref(node));
        let offered = sources.iter().filter_map(Node::entries).flatten();
        entries.extend(offered.filter(|entry| keys.insert(entry.key.clone())).cloned());
    }
}
