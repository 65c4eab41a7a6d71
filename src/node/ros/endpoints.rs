//! What all publishers and services share.

use r2r::{Publisher, QosProfile, ServiceRequest, WrappedServiceTypeSupport, WrappedTypesupport};

/// A late subscriber gets the newest message, and no older one before it.
pub const LATCHED: QosProfile = QosProfile::default().keep_last(1).transient_local();

/// How many messages DDS keeps of a burst in which each one counts: the most that Fast DDS allows
/// by default.
pub const BURST: usize = 400;

pub fn publish<T: WrappedTypesupport + 'static>(publisher: &Publisher<T>, message: &T) {
    // r2r logs a failure, and there is nothing more to do about one.
    let _ = publisher.publish(message);
}

pub fn respond<T: WrappedServiceTypeSupport + 'static>(
    call: ServiceRequest<T>,
    reply: T::Response,
) {
    if let Err(error) = call.respond(reply) {
        log::warn!("a client did not take its reply, and may have left: {error}");
    }
}
