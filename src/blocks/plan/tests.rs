//! Compares the planner with breadth-first search.

use super::search::{fingerprint, legal_moves};
use super::{Goal, cheapest};
use crate::blocks::world::{Entity, World, scene};
use proptest::prelude::*;
use std::collections::HashSet;
use std::hash::Hash;

/// How many steps lead to the nearest state that `is_goal`.
fn distance<S, K: Hash + Eq>(
    start: S,
    key: impl Fn(&S) -> K,
    next: impl Fn(&S) -> Vec<S>,
    is_goal: impl Fn(&S) -> bool,
) -> Option<usize> {
    let (mut seen, mut frontier, mut steps) = (HashSet::new(), vec![start], 0);
    while !frontier.iter().any(&is_goal) {
        frontier = frontier.iter().flat_map(&next).filter(|state| seen.insert(key(state))).collect();
        steps += 1;
        if frontier.is_empty() {
            return None;
        }
    }
    Some(steps)
}

/// Each thing's support, `None` being the table: towers in a random order, cut at random.
fn towers(count: usize) -> impl Strategy<Value = Vec<Option<usize>>> {
    let order = Just((0..count).collect::<Vec<_>>()).prop_shuffle();
    (order, prop::collection::vec(prop::bool::weighted(0.7), count)).prop_map(move |(order, is_stacked)| {
        let mut supports = vec![None; count];
        order
            .windows(2)
            .filter(|pair| is_stacked[pair[1]])
            .for_each(|pair| supports[pair[1]] = Some(pair[0]));
        supports
    })
}

fn world_of(supports: &[Option<usize>], widths: &[u8]) -> World {
    let objects = supports.iter().zip(widths).enumerate().map(|(id, (on, width))| {
        let on = on.map_or("table".to_owned(), |lower| format!("B{lower}"));
        format!("[[object]]\nname = 'B{id}'\nshape = 'block'\ncolor = 'red'\nsize = [{width}, 1, 1]\non = '{on}'\n")
    });
    scene::read(&objects.collect::<String>()).unwrap()
}

fn goal_of(supports: &[Option<usize>]) -> Goal {
    Goal::placing(
        supports.iter().enumerate().filter_map(|(id, on)| Some((id, Entity::Thing((*on)?)))).collect(),
    )
}

/// The length of the planner's plan, each of whose moves is checked.
fn planned(world: &World, goal: &Goal) -> usize {
    let (_, moves) = cheapest(world, std::slice::from_ref(goal)).unwrap();
    let mut world = world.clone();
    for step in &moves {
        assert!(world.is_clear(step.object));
        world.set_place(step.object, step.to);
        assert_eq!(world.check(), Ok(()));
    }
    assert!(goal.is_met(&world));
    moves.len()
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(64))]

    /// The search here knows nothing of the planner's geometry.
    #[test]
    fn equal_cubes_take_the_fewest_moves(start in towers(6), end in towers(6)) {
        let next = |state: &Vec<Option<usize>>| {
            let clear = || (0..6).filter(|&id| !state.contains(&Some(id)));
            let moves = clear().flat_map(|id| clear().filter(move |&on| on != id).map(Some).chain([None]).map(move |on| (id, on)));
            moves.map(|(id, on)| [&state[..id], &[on], &state[id + 1..]].concat()).collect()
        };
        let is_goal = |state: &Vec<Option<usize>>| end.iter().zip(state).all(|(wanted, on)| wanted.is_none() || wanted == on);
        let fewest = distance(start.clone(), Vec::clone, next, is_goal);
        prop_assert_eq!(Some(planned(&world_of(&start, &[1; 6]), &goal_of(&end))), fewest);
    }

    #[test]
    fn blocks_that_share_tops_take_no_more_than_search_finds(
        start in towers(4),
        end in towers(4),
        widths in prop::collection::vec(1..=3u8, 4),
    ) {
        let (world, goal) = (world_of(&start, &widths), goal_of(&end));
        let next = |world: &World| {
            let after = |step: super::Move| {
                let mut next = world.clone();
                next.set_place(step.object, step.to);
                next
            };
            legal_moves(world, &goal).into_iter().map(after).collect()
        };
        let fewest = distance(world.clone(), fingerprint, next, |world| goal.is_met(world));
        prop_assert!(Some(planned(&world, &goal)) <= fewest);
    }
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(8))]

    #[test]
    fn a_hundred_things_move_at_most_twice_each(start in towers(100), end in towers(100)) {
        prop_assert!(planned(&world_of(&start, &[1; 100]), &goal_of(&end)) <= 200);
    }
}
