//! The parameter services. They are not r2r's, which cannot describe ranges and which panic when a
//! client leaves before its reply.

use r2r::builtin_interfaces::msg::Time;
use r2r::rcl_interfaces::msg::{
    self, FloatingPointRange, IntegerRange, ListParametersResult, ParameterDescriptor,
    ParameterEvent, ParameterType, ParameterValue, SetParametersResult,
};
use r2r::rcl_interfaces::srv::{
    DescribeParameters, GetParameterTypes, GetParameters, ListParameters, SetParameters,
    SetParametersAtomically,
};
use r2r::{Node, Publisher, QosProfile, ServiceRequest};

use super::endpoints::{publish, respond};
use super::sources::Sources;
use crate::config::{Kind, Value};

pub const SIM_TIME: &str = "use_sim_time";
pub const ABOUT_SIM_TIME: (&str, Kind) = ("Take the time from /clock", Kind::Switch);

/// A node's parameters.
pub trait Store {
    fn names() -> impl Iterator<Item = &'static str>;
    fn describe(name: &str) -> Option<(&'static str, Kind)>;
    fn get(&self, name: &str) -> Option<Value>;
    /// Makes all the changes or none.
    fn set<'a>(
        &mut self,
        changes: impl IntoIterator<Item = (&'a str, Option<Value>)>,
    ) -> Result<(), String>;
}

pub enum Call {
    List(ServiceRequest<ListParameters::Service>),
    Describe(ServiceRequest<DescribeParameters::Service>),
    Get(ServiceRequest<GetParameters::Service>),
    Types(ServiceRequest<GetParameterTypes::Service>),
    Set(ServiceRequest<SetParameters::Service>),
    SetAll(ServiceRequest<SetParametersAtomically::Service>),
}

pub fn serve<I: Send + 'static>(sources: &mut Sources<I>, input: fn(Call) -> I) -> r2r::Result<()> {
    sources.serve("~/list_parameters", move |call| input(Call::List(call)))?;
    sources.serve("~/describe_parameters", move |call| input(Call::Describe(call)))?;
    sources.serve("~/get_parameters", move |call| input(Call::Get(call)))?;
    sources.serve("~/get_parameter_types", move |call| input(Call::Types(call)))?;
    sources.serve("~/set_parameters", move |call| input(Call::Set(call)))?;
    sources.serve("~/set_parameters_atomically", move |call| input(Call::SetAll(call)))
}

pub struct Server {
    events: Publisher<ParameterEvent>,
    node: String,
}

impl Server {
    pub fn new(node: &mut Node) -> r2r::Result<Self> {
        let events = node.create_publisher("/parameter_events", QosProfile::parameter_events())?;
        Ok(Self { events, node: node.fully_qualified_name()? })
    }

    pub fn answer<S: Store>(&self, call: Call, settings: &mut S, stamp: Time) {
        let before: Vec<_> = S::names().map(|name| settings.get(name)).collect();
        let get = |name: &String| encode(settings.get(name));
        match call {
            Call::List(call) => {
                let prefixes = &call.message.prefixes;
                let is_asked = |name: &String| prefixes.is_empty() || prefixes.contains(name);
                let names = S::names().map(String::from).filter(is_asked).collect();
                let result = ListParametersResult { names, prefixes: Vec::new() };
                respond(call, ListParameters::Response { result });
            }
            Call::Describe(call) => {
                let describe = |name: &String| describe::<S>(name, get(name).type_);
                let descriptors = call.message.names.iter().map(describe).collect();
                respond(call, DescribeParameters::Response { descriptors });
            }
            Call::Get(call) => {
                let values = call.message.names.iter().map(get).collect();
                respond(call, GetParameters::Response { values });
            }
            Call::Types(call) => {
                let types = call.message.names.iter().map(|name| get(name).type_).collect();
                respond(call, GetParameterTypes::Response { types });
            }
            Call::Set(call) => {
                let results =
                    call.message.parameters.chunks(1).map(|one| set(settings, one)).collect();
                respond(call, SetParameters::Response { results });
            }
            Call::SetAll(call) => {
                let result = set(settings, &call.message.parameters);
                respond(call, SetParametersAtomically::Response { result });
            }
        }
        let changed = S::names().zip(before).filter(|(name, old)| settings.get(name) != *old);
        let changed_parameters: Vec<_> = changed
            .map(|(name, _)| msg::Parameter {
                name: name.into(),
                value: encode(settings.get(name)),
            })
            .collect();
        if !changed_parameters.is_empty() {
            let (node, blank) = (self.node.clone(), ParameterEvent::default());
            publish(&self.events, &ParameterEvent { stamp, node, changed_parameters, ..blank });
        }
    }
}

fn set(settings: &mut impl Store, parameters: &[msg::Parameter]) -> SetParametersResult {
    let changes = parameters.iter().map(|given| (given.name.as_str(), decode(&given.value)));
    let refusal = settings.set(changes).err();
    if let Some(reason) = &refusal {
        log::warn!("refused: {reason}");
    }
    SetParametersResult { successful: refusal.is_none(), reason: refusal.unwrap_or_default() }
}

fn describe<S: Store>(name: &str, type_: u8) -> ParameterDescriptor {
    let mut descriptor = ParameterDescriptor { name: name.into(), type_, ..Default::default() };
    let Some((description, kind)) = S::describe(name) else { return descriptor };
    descriptor.description = description.into();
    match kind {
        Kind::Whole(from_value, to_value) => {
            descriptor.integer_range.push(IntegerRange { from_value, to_value, step: 1 });
        }
        Kind::Real(from_value, to_value) => {
            let range = FloatingPointRange { from_value, to_value, step: 0.0 };
            descriptor.floating_point_range.push(range);
        }
        Kind::Choice(_) => descriptor.additional_constraints = kind.to_string(),
        Kind::Switch | Kind::Text => {}
    }
    descriptor
}

const BOOL: u8 = ParameterType::PARAMETER_BOOL as u8;
const INTEGER: u8 = ParameterType::PARAMETER_INTEGER as u8;
const DOUBLE: u8 = ParameterType::PARAMETER_DOUBLE as u8;
const STRING: u8 = ParameterType::PARAMETER_STRING as u8;

fn decode(given: &ParameterValue) -> Option<Value> {
    match given.type_ {
        BOOL => Some(Value::Switch(given.bool_value)),
        INTEGER => Some(Value::Whole(given.integer_value)),
        DOUBLE => Some(Value::Real(given.double_value)),
        STRING => Some(Value::Text(given.string_value.clone())),
        _ => None,
    }
}

fn encode(value: Option<Value>) -> ParameterValue {
    let unset = ParameterValue::default();
    match value {
        Some(Value::Switch(bool_value)) => ParameterValue { type_: BOOL, bool_value, ..unset },
        Some(Value::Whole(integer_value)) => {
            ParameterValue { type_: INTEGER, integer_value, ..unset }
        }
        Some(Value::Real(double_value)) => ParameterValue { type_: DOUBLE, double_value, ..unset },
        Some(Value::Text(string_value)) => ParameterValue { type_: STRING, string_value, ..unset },
        None => unset,
    }
}
