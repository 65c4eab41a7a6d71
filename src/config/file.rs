//! Parameter files, in the form that ROS 2 reads.
