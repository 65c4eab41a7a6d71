# A small multicopter. Parameters that are not here keep the defaults in planner.yaml.
#
# The map is a 2D slice, and its obstacles count at every height. Give a map of all that stands
# between the lowest and the highest point of the flight.
/**:
  ros__parameters:
    robot_type: aerial
    altitude: 2.0            # metres; also the height of a goal that has none
    land: true               # come down where the route ends
    robot_radius: 0.4        # the airframe, and room for drift
    inflation_radius: 1.0
    reached_radius: 0.5      # measured in three dimensions
