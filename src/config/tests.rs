use super::*;

fn refusal(name: &str, text: &str) -> String {
    let mut config = Config::default();
    let error = config.set(name, text).unwrap_err();
    assert_eq!(config, Config::default());
    assert_eq!(error.kind(), crate::ErrorKind::InvalidParameter);
    error.to_string()
}

#[test]
fn loose_spellings_are_read() {
    let mut config = Config::default();
    let settings =
        [("Variant", " HS "), ("weight", "0"), ("landmarks", "8.0"), ("IMPROVE", "False")];
    for (name, text) in settings {
        config.set(name, text).unwrap();
    }
    let expected = Config {
        variant: Variant::Hs,
        weight: 0.0,
        landmarks: 8,
        improve: false,
        ..Config::default()
    };
    assert_eq!(config, expected);
}

#[test]
fn a_refusal_names_the_parameter_and_its_values() {
    assert_eq!(refusal("weight", "1.5"), r#"weight must be a number from 0 to 1, not "1.5""#);
    let bad = [
        ("weight", "nan"),
        ("robot_radius", "-0.1"),
        ("robot_radius", "0,3"),
        ("altitude", "inf"),
        ("landmarks", "2.5"),
        ("landmarks", "0"),
        ("lethal_threshold", "256"),
        ("improve", "2"),
        ("base_frame", "base\0link"),
    ];
    for (name, text) in bad {
        assert!(refusal(name, text).starts_with(&format!("{name} must be ")));
    }
}

#[test]
fn misspellings_get_a_suggestion() {
    assert!(refusal("wieght", "1").ends_with(r#"did you mean "weight"?"#));
    assert!(refusal("robot-radius", "1").ends_with(r#"did you mean "robot_radius"?"#));
    assert!(refusal("tolerance", "1").ends_with(r#"did you mean "goal_tolerance"?"#));
    assert!(refusal("robot_type", "arial").ends_with(r#"did you mean "aerial"?"#));
    assert_eq!(refusal("xyzzy", "1"), r#"there is no parameter "xyzzy""#);
}

#[test]
fn fields_set_directly_are_validated() {
    assert_eq!(Config::default().validate(), Ok(()));
    assert!(Config { weight: f64::NAN, ..Config::default() }.validate().is_err());
    assert!(Config { landmarks: usize::MAX, ..Config::default() }.validate().is_err());
}

#[test]
fn the_table_holds_every_field() {
    let fields = format!("{:#?}", Config::default()).lines().count() - 2;
    assert_eq!(PARAMETERS.len(), fields);
}

#[test]
fn every_choice_is_stored_as_itself() {
    for parameter in PARAMETERS {
        let parameter::Kind::Choice(choices) = parameter.kind else { continue };
        for &choice in choices {
            let mut config = Config::default();
            config.set(parameter.name, choice).unwrap();
            assert_eq!(parameter.get(&config), Value::Text(choice.into()));
        }
    }
}

fn settings(file: &str) -> Vec<(String, Value)> {
    let file: serde_yaml::Value = serde_yaml::from_str(file).unwrap();
    let settings = file["/**"]["ros__parameters"].as_mapping().unwrap();
    let typed = |value: &serde_yaml::Value| {
        (value.as_bool().map(Value::Switch))
            .or(value.as_i64().map(Value::Whole))
            .or(value.as_f64().map(Value::Real))
            .or(value.as_str().map(|text| Value::Text(text.into())))
            .unwrap()
    };
    settings.iter().map(|(name, value)| (name.as_str().unwrap().into(), typed(value))).collect()
}

#[test]
fn the_shipped_file_states_every_default() {
    let shipped = settings(include_str!("../../config/planner.yaml"));
    let config = Config::default();
    let defaults: Vec<_> = PARAMETERS.iter().map(|p| (p.name.into(), p.get(&config))).collect();
    assert_eq!(shipped, defaults);
}

#[test]
fn the_aerial_file_is_valid() {
    let mut config = Config::default();
    for (name, value) in settings(include_str!("../../config/aerial.yaml")) {
        Parameter::named(&name).unwrap().set(&mut config, &value).unwrap();
    }
    assert_eq!(config.robot_type, RobotType::Aerial);
}
