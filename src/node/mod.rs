//! The ROS 2 node. Not part of the library's interface.
