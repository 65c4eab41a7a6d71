# The defaults, which suit a small indoor robot. The node and `sstar plan --params` both read this
# file, and docs/parameters.md says more. "/**" matches the node under any name and namespace.
/**:
  ros__parameters:
    # The search. Every setting finds an equally cheap tree; they differ in speed.
    variant: mm              # mm, hs, bs, unmerged or kruskal
    weight: 1.0              # the heuristic's weight, 0 to 1
    reprioritize: false      # stop aiming at a terminal once a path to it is confirmed
    heuristic: landmark      # landmark, octile or exact (small maps only)
    landmarks: 16            # 1 to 128; a large map gets fewer

    # The order of the goals.
    improve: true            # false gives the paper's route, at most twice the optimum
    time_limit: 10.0         # seconds, after which the best order so far is taken; 0 for none

    # The map.
    map_type: occupancy      # or costmap, which is already inflated
    lethal_threshold: 0      # the least blocking value; 0 means 65, or 99 on a costmap
    allow_unknown: false     # plan through unknown cells
    robot_radius: 0.22       # metres around obstacles that are blocked; on a costmap, uninflated ones
    inflation_radius: 0.55   # metres around obstacles that cost more; 0 for none; not on a costmap
    cost_weight: 2.0         # higher keeps further from obstacles; 0 takes the shortest way
    corner_cutting: false    # let a diagonal step pass the corner of a blocked cell

    # Goals that are hard to reach.
    goal_tolerance: 0.5      # metres that a blocked start, goal or end may move to a free cell
    on_unreachable: skip     # or fail

    # The robot. aerial.yaml has settings for one that flies.
    robot_type: ground       # or aerial
    altitude: 2.0            # an aerial robot's cruising height in metres
    land: false              # an aerial robot lands where its route ends
    reached_radius: 0.3      # metres from a stop at which it is reached; 0 never drops a goal

    # A volume: an OctoMap or a point cloud. inspection.yaml has settings for one.
    voxel_size: 0.0          # metres; 0 chooses the finest that fits
    min_height: -10000.0     # no route goes below this z; -10000 for no limit
    max_height: 10000.0      # no route goes above this z; 10000 for no limit

    # The map's place on the Earth, for goals by latitude and longitude and for exported plans.
    origin_latitude: 0.0     # degrees; while this and the next are 0, the map has none
    origin_longitude: 0.0
    origin_altitude: 0.0     # metres above the sea
    origin_heading: 0.0      # degrees clockwise from true north to the y axis; with 0, x points east
    home_height: 0.0         # the z that a vehicle takes off from

    # A fleet.
    separation: 0.0          # metres that the robots' centres keep apart; 0 coordinates nothing

    # A robot whose mission gives it a range.
    battery_reserve: 0.0     # the share of that which no plan counts on; 0.1 to 0.2 suits a real one
    docking_distance: 1.0    # metres that it may move from a charger's point while it docks

    # The rest matters to the node only.
    reorder_margin: 0.03     # a replan changes the order only to save this fraction of the cost
    base_frame: base_link    # the robot's TF frame; "" ignores TF's robot
    patience: 30.0           # seconds for which a shut goal or end is waited for
    action_timeout: 60.0     # seconds after which the action at a goal counts as failed
    pose_timeout: 3.0        # seconds after which a pose in TF is too old; 0 for no limit
    state_file: ""           # keeps the mission and its progress over a restart
    map_file: ""             # a map to load and publish, in place of a map server
    map_frame: map           # the frame of map_file, and of a map that names none
    mission_file: ""         # a mission to run
