<?xml version="1.0" encoding="UTF-8"?>
<!--
  The planner's profile for Fast DDS. The node uses it unless you have set a profile of your own.

  By default a process has half a megabyte of shared memory for all that it sends. A long route is
  larger than that, so parts of it are dropped and have to be sent again, which takes 10 ms or more.
  This profile only makes that memory larger. It does not change which networks are used.
-->
<profiles xmlns="http://www.eprosima.com/XMLSchemas/fastRTPS_Profiles">
  <transport_descriptors>
    <transport_descriptor>
      <transport_id>large_shared_memory</transport_id>
      <type>SHM</type>
      <segment_size>4194304</segment_size>
    </transport_descriptor>
  </transport_descriptors>
  <participant profile_name="sstar_planner" is_default_profile="true">
    <rtps>
      <userTransports>
        <transport_id>large_shared_memory</transport_id>
      </userTransports>
    </rtps>
  </participant>
</profiles>
