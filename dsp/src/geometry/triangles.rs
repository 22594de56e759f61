//! Barycentric lookup on any grid, through its Delaunay triangulation on the sphere.
//!
//! A direction `v` inside the triangle `a b c` has the weights `v·(b×c) : v·(c×a) : v·(a×b)`. A
//! table gives a triangle close to `v`, and a negative weight says which edge to step over.

use std::collections::HashMap;

use spade::{DelaunayTriangulation, Point2, Triangulation};

use super::{Direction, Neighbours, Vector};

/// Bounds the time of a lookup. From the table it takes a step or two.
const LONGEST_WALK: usize = 64;

pub(super) struct Triangles {
    faces: Vec<Face>,
    /// The face under the middle of each cell of an elevation-by-azimuth table.
    starts: Vec<u32>,
    rows: usize,
}

struct Face {
    measurements: [u32; 3],
    /// For each corner, the cross product of the other two.
    normals: [Vector; 3],
    /// For each corner, the face beyond the edge opposite it.
    beyond: [u32; 3],
}

impl Triangles {
    pub fn new(directions: &[Direction]) -> Self {
        let corners = enclosing_corners(directions);
        let vectors: Vec<Vector> = corners.iter().map(|corner| corner.0).collect();
        let triangles = triangulate(&vectors);
        let face_on_left: HashMap<(usize, usize), u32> = (0..)
            .zip(&triangles)
            .flat_map(|(face, &[a, b, c])| [((a, b), face), ((b, c), face), ((c, a), face)])
            .collect();
        let faces = triangles.iter().map(|&[a, b, c]| {
            let edges = [(b, c), (c, a), (a, b)];
            Face {
                measurements: [a, b, c].map(|corner| corners[corner].1),
                normals: edges.map(|(from, to)| vectors[from].cross(vectors[to])),
                beyond: edges.map(|(from, to)| face_on_left[&(to, from)]),
            }
        });

        let rows = (2 * triangles.len()).isqrt().max(16);
        let mut mesh = Self { faces: faces.collect(), starts: Vec::new(), rows };
        let cell_degrees = 180.0 / rows as f32;
        let mut face = 0;
        for cell in 0..2 * rows * rows {
            let azimuth = ((cell % (2 * rows)) as f32 + 0.5) * cell_degrees - 180.0;
            let elevation = ((cell / (2 * rows)) as f32 + 0.5) * cell_degrees - 90.0;
            face = mesh.walk(face, Direction::new(azimuth, elevation), mesh.faces.len()).0;
            mesh.starts.push(face);
        }
        mesh
    }

    pub fn neighbours(&self, direction: Direction) -> Neighbours {
        let cells_per_degree = self.rows as f32 / 180.0;
        let row = ((direction.elevation() + 90.0) * cells_per_degree) as usize;
        let column = ((direction.azimuth() + 180.0) * cells_per_degree) as usize;
        let cell = row.min(self.rows - 1) * 2 * self.rows + column.min(2 * self.rows - 1);

        let (face, volumes) = self.walk(self.starts[cell], direction, LONGEST_WALK);
        let [a, b, c] = self.faces[face as usize].measurements;
        let volumes = volumes.map(|volume| volume.max(f64::MIN_POSITIVE));
        let total: f64 = volumes.iter().sum();
        // Rounding dust would otherwise become denormal numbers in a blend.
        let [u, v, w] = volumes.map(|v| if v > 1e-9 * total { (v / total) as f32 } else { 0.0 });
        Neighbours { indices: [a, b, c, a], weights: [u, v, w, 0.0] }
    }

    /// The face that holds `direction`, and its weights there before they are normalised.
    fn walk(&self, mut index: u32, direction: Direction, most_steps: usize) -> (u32, [f64; 3]) {
        let vector = direction.to_vector();
        let mut steps = 0;
        loop {
            let face = &self.faces[index as usize];
            let volumes = face.normals.map(|normal| normal.dot(vector));
            match volumes.iter().position(|&volume| volume < -1e-14) {
                Some(corner) if steps < most_steps => index = face.beyond[corner],
                _ => return (index, volumes),
            }
            steps += 1;
        }
    }
}

/// Every measurement as a corner, and extra corners wherever the mesh would otherwise not enclose
/// the listener. An extra corner stands for the measurement nearest to it.
fn enclosing_corners(directions: &[Direction]) -> Vec<(Vector, u32)> {
    let mut corners: Vec<(Vector, u32)> =
        directions.iter().map(|d| d.to_vector()).zip(0..).collect();
    let axes = [(0.0, 0.0), (90.0, 0.0), (180.0, 0.0), (-90.0, 0.0), (0.0, 90.0), (0.0, -90.0)];
    let diagonals = [45.0, 135.0, -135.0, -45.0].map(|a| [(a, 35.0), (a, -35.0)]);
    for &(azimuth, elevation) in axes.iter().chain(diagonals.as_flattened()) {
        let anchor = Direction::new(azimuth, elevation).to_vector();
        let closeness =
            corners[..directions.len()].iter().map(|(v, index)| (v.dot(anchor), *index));
        if let Some((cosine, nearest)) = closeness.max_by(|a, b| a.0.total_cmp(&b.0))
            && cosine < 45.0_f64.to_radians().cos()
        {
            corners.push((anchor, nearest));
        }
    }
    corners
}

/// Triangles that cover the sphere, anticlockwise as seen from outside.
///
/// Stereographic projection from the first point keeps circles, so the plane's Delaunay triangles
/// are the sphere's, and the plane's hull is the fan around that point.
fn triangulate(points: &[Vector]) -> Vec<[usize; 3]> {
    let pole = points[0];
    let [x_axis, y_axis] = pole.tangents();
    let mut projected = Vec::new();
    let mut point_of_vertex = Vec::new();
    let mut seen = std::collections::HashSet::new();
    for (index, &point) in points.iter().enumerate() {
        let depth = 1.0 - point.dot(pole);
        // Rounding keeps coordinates within what the exact predicates accept.
        let [x, y] = [y_axis, x_axis].map(|axis| (point.dot(axis) / depth * 1e12).round() + 0.0);
        if depth > 1e-10 && seen.insert((x.to_bits(), y.to_bits())) {
            projected.push(Point2::new(x, y));
            point_of_vertex.push(index);
        }
    }
    let plane = DelaunayTriangulation::<Point2<f64>>::bulk_load_stable(projected)
        .expect("projected points are finite whole numbers");
    let inner = plane.inner_faces().map(|face| face.vertices().map(|v| point_of_vertex[v.index()]));
    let fan = plane
        .convex_hull()
        .map(|edge| [point_of_vertex[edge.from().index()], point_of_vertex[edge.to().index()], 0]);
    inner.chain(fan).collect()
}
