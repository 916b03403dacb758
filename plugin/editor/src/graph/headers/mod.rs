//! The controls along the graph's edges: the toolbar at the top, and a header left of each lane.

pub mod lane_header;
mod lane_menu;
pub mod lights;
pub mod toolbar;
