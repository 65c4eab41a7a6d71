//! A frame that a file names is handed on or refused, and never dropped.

use sstar_planner::{Mission, MissionFile};

use crate::{assert_refused, with_file};

#[test]
fn a_frame_is_found_wherever_it_is_named() {
    for text in [
        "frame: odom\ngoals: [[1, 2]]",
        "goals: [[1, 2]]\nglobal_frame: /odom\nbase_frame: base_link",
        "spots:\n  waypoint_frameid: odom\n  lab: [1, 2]",
        "map: {frame: odom, origin: [0, 0, 0]}\ncamera: {frame_id: lens}\ngoals: [[1, 2]]",
        "- {header: {frame_id: odom}, pose: {position: {x: 1, y: 2}}}",
        "- {pose: {frameId: odom, x: 1, y: 2}}",
        "x,y,header.frame_id\n1,2,odom",
    ] {
        let file = MissionFile::parse(text, "").expect(text);
        assert_eq!((file.frame.as_deref(), file.mission.goals.len()), (Some("odom"), 1), "{text}");
        assert_eq!(file.require_frame("/odom"), Ok(()));
        assert_refused(with_file("goals", text, |path| Mission::load(path)), "frame \"odom\"");
    }
}

#[test]
fn what_names_no_frame_of_the_goals_gives_none() {
    for text in [
        "header: {frame_id: ''}\nposes: [[1, 2]]",
        "robot_base_frame: base_link\ngoals: [[1, 2]]",
        "frame,x,y\n17,1,2",
    ] {
        assert_eq!(MissionFile::parse(text, "").expect(text).frame, None);
    }
}

#[test]
fn points_that_may_be_in_different_frames_are_refused() {
    for (text, cause) in [
        ("frame: map\ngoals: [{x: 1, y: 2, frame: odom}]", "the frames \"map\" and \"odom\""),
        ("x,y,frame\n1,2,map\n3,4,odom", "line 3: the file names the frames"),
        ("start: [0, 0]\ngoals: [{x: 1, y: 2, frame: odom}]", "others name none"),
        ("x,y,frame\n1,2,odom\n3,4,", "others name none"),
        ("survey: {frame: site}\ngoals: [[1, 2]]", "\"site\" may or may not be the frame"),
    ] {
        assert_refused(MissionFile::parse(text, ""), cause);
    }
}
