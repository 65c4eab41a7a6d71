use sstar_planner::{Error, Mission, MissionFile, Point};

use crate::{assert_refused, savings, with_file};

const CSV: &str = "name,x,y,yaw\nKüche,1.5,-2,0.25\ndock,30,4.125,\n";

fn load(text: impl AsRef<[u8]>) -> Result<Vec<Point>, Error> {
    let mission = with_file("goals.csv", text, |path| Mission::load(path))?;
    Ok(mission.goals.into_iter().map(|goal| goal.point).collect())
}

fn places(text: &str) -> Vec<[f64; 2]> {
    load(text).expect(text).iter().map(|point| [point.x, point.y]).collect()
}

#[test]
fn a_sheet_may_be_saved_and_laid_out_in_many_ways() {
    let (mut first, mut second) = (Point::new(1.5, -2.0), Point::new(30.0, 4.125));
    (first.name, first.yaw, second.name) = (Some("Küche".into()), Some(0.25), Some("dock".into()));
    let german = CSV.replace(',', ";").replace('.', ",");
    let typed = [
        CSV.replace(',', "\t"),
        CSV.replace(',', ";"),
        CSV.replace("yaw", "ｙａｗ（rad）").replace("1.5", "１．５"),
        CSV.replace(',', " , "),
        CSV.replace("name,x,y,yaw", "\"Name\", \"X (m)\",Y [m],yaw_rad"),
        CSV.replace('\n', ",,\n\n,,,\n"),
        format!("Goals in x and y,,,\nExported 2024-05-01\n\n{CSV}# the end\n"),
        format!("sep=;\nZiele, Halle 2;;;\n{german}"),
        german,
        "yaw,notes,y,id,name,x\n0.25,\"a, b\nc\",-2,1,Küche,1.5\n,,4.125,2,dock,3E+01".into(),
        "name,x,y,yaw\nKüche,\"1,5\",\u{2212}2,\"0,25\"\ndock,'30,\"4,125\"".into(),
    ];
    let legacy = CSV.chars().map(|character| character as u8).collect();
    for text in savings(CSV).into_iter().chain(typed.map(Into::into)).chain([legacy]) {
        assert_eq!(load(&text), Ok(vec![first.clone(), second.clone()]), "{}", text.escape_ascii());
    }
}

#[test]
fn two_columns_need_no_header() {
    for text in
        ["1.5,2\n3,4", "1,5;2\n3;4", "1.5\t2\n3\t4", "# by hand\n 1.5  2\n3 4", "1,5 2\n3 4"]
    {
        assert_eq!(places(text), [[1.5, 2.0], [3.0, 4.0]]);
    }
}

#[test]
fn a_name_may_begin_with_a_hash() {
    assert_eq!(places("name,x,y\n#1,1,2\n#remark\n# old,5,6\n#2,3,4"), [[1.0, 2.0], [3.0, 4.0]]);
}

#[test]
fn units_in_the_header_are_converted() {
    let point = &load("x (mm),y_cm,Z [m],Yaw (°)\n1500,200,3,180").unwrap()[0];
    assert_eq!((point.x, point.y, point.z), (1.5, 2.0, Some(3.0)));
    assert_eq!(point.yaw, Some(std::f64::consts::PI));
}

#[test]
fn columns_may_have_the_usual_titles() {
    for text in [
        "pose_x,pose_y,heading\n1,2,1.5708",
        "// x, y, yaw\n// by the door, left\n1,2,1.5708",
        "# x y theta\n1 2 1.5708",
        "PosX;PosY;Angle (degrees)\n1;2;90",
        "X coordinate [mm],Y coordinate [mm],psi_rad\n1000,2000,1.5708",
        "x,y,qx,qy,qz,qw\n1,2,0,0,0.7071,0.7071",
        "x,y,z,w\n1,2,0.7071,0.7071",
        "position.x,position.y,orientation.z,orientation.w\n1,2,0.7071,0.7071",
    ] {
        let file = MissionFile::parse(text, "goals.csv").expect(text);
        let [goal] = &file.mission.goals[..] else { panic!("{text}") };
        let Point { x, y, z, yaw, .. } = goal.point;
        assert_eq!(([x, y], z, &file.warnings[..]), ([1.0, 2.0], None, &[][..]), "{text}");
        assert!((yaw.expect(text) - std::f64::consts::FRAC_PI_2).abs() < 1e-4, "{text}");
    }
    assert_eq!(load("dock,1,2").unwrap()[0].name.as_deref(), Some("dock"));
}

#[test]
fn a_column_with_a_usual_title_is_left_unused_unless_it_is_sound() {
    for (more, cause) in [
        ("heading\n1,2,0\n1,2,90", "line 3: a yaw of 90 is more than a turn"),
        ("orientation\n1,2,north", "\"north\" is not a number"),
        ("qz,qw\n1,2,0,0", "all zero"),
        ("heading (gon)\n1,2,1", "not used: \"heading (gon)\""),
        ("goal_x,goal_y,id\n1,2,5,6,7", "not used: \"goal_x\", \"goal_y\", \"id\""),
    ] {
        let file = MissionFile::parse(&format!("x,y,{more}"), "goals.csv").expect(more);
        assert!(file.mission.goals.iter().all(|goal| goal.point == Point::new(1.0, 2.0)), "{more}");
        assert!(file.warnings[0].contains(cause), "{:?}", file.warnings);
    }
}

#[test]
fn thousands_are_told_from_decimals_or_refused() {
    assert_eq!(places("x;y\n1.234,5;1\u{a0}234,5\n2,125;0"), [[1234.5, 1234.5], [2.125, 0.0]]);
    assert_eq!(places("x,y\n\"1,234.5\",2.125"), [[1234.5, 2.125]]);
    assert_refused(load("x;y\n1.234;2,5"), "line 2: x: \"1.234\" is ambiguous");
    assert_refused(load("x,y\n\"1,234\",2"), "ambiguous");
    assert_refused(load("x;y\n1,234;2.5"), "ambiguous");
    assert_refused(load("x;y\n1,234;2.125"), "ambiguous");
    assert_refused(load("x;y\n1.2,5;1"), "not a number");
}

#[test]
fn each_fault_is_named() {
    for (text, cause) in [
        ("", "the file is empty"),
        ("x,y\n", "no goals"),
        ("1,2,3\n", "add a header"),
        ("a,b\n1,2\n", "no row names the columns"),
        ("lat,lon\n1,2\n", "latitudes and longitudes"),
        ("pos_x,pos_y,goal_x,goal_y\n1,2,3,4", "\"goal_x\" repeats"),
        ("1,2\nx,y\n3,4", "line 1: this looks like a goal"),
        ("x,y,x\n1,2,3", "\"x\" repeats"),
        ("x,y,yaww\n1,2,3", "did you mean \"yaw\""),
        ("x (px),y (px)\n1,2", "unknown unit \"px\""),
        ("x,y\n\n\n1,5,2,5", "line 4: 4 cells for 2 columns"),
        ("x,y,,\n1,5,2,5", "line 2: 4 cells for 2 columns"),
        ("name,x,y\ndock,1", "line 2: y is empty"),
        ("x,y\n1,NaN", "line 2: y must be a finite number"),
        ("x,y\n#REF!,#REF!\n1,2", "\"#REF!\" is not a number"),
        ("x;y\n01.05.2024;2", "not a number"),
        ("x,y,yaw\n1,2,90", "title the column `yaw (deg)`"),
        ("x,y,name\n1,2,\"dock\n3,4,door\n", "line 2: a quote opens here"),
        ("name,x,y\na,1,2\nb,3,4\nTotal,4,6", "line 4: this looks like a row of totals"),
        ("x,y,robot\n1,2,a", "pinned to \"a\""),
    ] {
        assert_refused(load(text), cause);
    }
    assert_refused(load("1,2\n".repeat(5001)), "limit of 5000 goals");
}
