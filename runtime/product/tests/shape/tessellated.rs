//! Tessellated geometry.

use glam::{DAffine3, DVec3, dvec3};
use stepwright_product::shape::Scale;

use crate::exact::{assert_close, files};
use crate::writer::{list, read, store};

#[test]
fn solid_of_strips_fans_and_triangles() {
    for f in files() {
        let corners = (0..8).map(|k| {
            dvec3(3.0, 4.0, 5.0) * DVec3::from([1, 2, 4].map(|bit| f64::from(k & bit != 0)))
        });
        let points = f.item(
            "COORDINATES_LIST",
            &[&8, &list(corners.map(|corner| f.coordinates(corner)))],
        );
        let walls = f.item(
            "COMPLEX_TRIANGULATED_FACE",
            &[&points, &"8,(),$,(),((5,1,6,2,8,4,7,3,5,1)),()"],
        );
        let floor = f.item(
            "COMPLEX_TRIANGULATED_FACE",
            &[&points, &"4,((0.,0.,-1.)),$,(1,3,4,2),(),((1,2,3,4))"],
        );
        let roof = f.item(
            "TRIANGULATED_FACE",
            &[&points, &"8,(),$,(),((5,6,8),(5,8,7))"],
        );
        let edge = f.item("TESSELLATED_EDGE", &[&points, &"$,(1,2,4)"]);
        let shape = f
            .read(f.item(
                "TESSELLATED_SOLID",
                &[&list([walls, floor, roof, edge]), &"$"],
            ))
            .unwrap();
        let solid = &shape.tessellations[0];
        assert_eq!(
            (solid.closed, solid.facet_count(), solid.segment_count()),
            (true, 12, 2)
        );
        assert_close("the volume", solid.volume().size, 60.0);
        assert_close("the area", solid.area().size, 94.0);
        assert_close("the length", solid.length().size, 7.0);
        assert!(
            solid
                .volume()
                .centroid()
                .unwrap()
                .distance(f.motion.transform_point3(dvec3(1.5, 2.0, 2.5)))
                < 1e-9
        );
    }
}

#[test]
fn repositioned_set() {
    let store = store(
        "#1=COORDINATES_LIST('',3,((0.,0.,0.),(1.,0.,0.),(1.,2.,0.)));
         #2=TESSELLATED_CURVE_SET('',#1,((1,2),(2,3)));
         #3=CARTESIAN_POINT('',(0.,0.,3.)); #4=DIRECTION('',(0.,1.,0.)); #5=AXIS2_PLACEMENT_3D('',#3,$,#4);
         #6=(GEOMETRIC_REPRESENTATION_ITEM()REPOSITIONED_TESSELLATED_ITEM(#5)REPRESENTATION_ITEM('')
             TESSELLATED_GEOMETRIC_SET((#2))TESSELLATED_ITEM());",
    );
    let bounds = read(&store, 6, Scale::new(10.0, 1.0))
        .unwrap()
        .edge_bounds(&DAffine3::IDENTITY);
    assert_eq!(
        (bounds.min, bounds.max),
        (dvec3(-20.0, 0.0, 30.0), dvec3(0.0, 10.0, 30.0))
    );
}
