# A small multicopter in a volume, such as maps/yard.bt. Parameters that are not here keep the
# defaults in planner.yaml.
/**:
  ros__parameters:
    robot_type: aerial
    robot_radius: 0.5        # in all directions: the airframe, and room for drift
    inflation_radius: 1.2
    min_height: 0.8          # z in the map's frame
    max_height: 11.0
    goal_tolerance: 1.0      # enough to lift a start from the ground to min_height
    reached_radius: 0.5
    land: true               # an exported plan ends with a landing

    # An invented place for the yard. Set your own before you fly an exported plan.
    origin_latitude: 47.0
    origin_longitude: 8.0
    origin_altitude: 500.0
    origin_heading: 0.0      # x points east and y north
