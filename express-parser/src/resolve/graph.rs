//! Orders declarations after those that they depend on.

use crate::diagnostic::{Code, Report, Severity};
use crate::syntax::ast::Name;

/// The longest chain of supertypes, defined types or constants. Consumers recurse along them.
const MAX_CHAIN: usize = 200;

/// The nodes, each after all that its `edges` lead to. Reports a cycle or too long a chain.
///
/// `relation` completes "`name` ...", as in "is its own supertype".
pub fn order<'a>(
    edges: &[Vec<usize>],
    name: impl Fn(usize) -> &'a Name,
    relation: &str,
    report: &mut Report,
) -> Option<Vec<usize>> {
    sort(edges, name, relation, Severity::Error, report)
}

/// As [`order`], but the edge that closes a cycle is passed over with a warning.
pub fn order_despite_cycles<'a>(
    edges: &[Vec<usize>],
    name: impl Fn(usize) -> &'a Name,
    relation: &str,
    report: &mut Report,
) -> Option<Vec<usize>> {
    sort(edges, name, relation, Severity::Warning, report)
}

fn sort<'a>(
    edges: &[Vec<usize>],
    name: impl Fn(usize) -> &'a Name,
    relation: &str,
    cycles: Severity,
    report: &mut Report,
) -> Option<Vec<usize>> {
    let mut order = Vec::with_capacity(edges.len());
    let mut entered = vec![false; edges.len()];
    // Zero until the node is placed.
    let mut depth = vec![0; edges.len()];
    for root in 0..edges.len() {
        if std::mem::replace(&mut entered[root], true) {
            continue;
        }
        let mut path = vec![(root, edges[root].iter())];
        while let Some((node, rest)) = path.last_mut() {
            let node = *node;
            match rest.next().copied() {
                Some(next) if depth[next] > 0 => {}
                Some(next) if entered[next] => {
                    let cycle = path
                        .iter()
                        .map(|step| step.0)
                        .skip_while(|step| *step != next);
                    let names: Vec<&str> = cycle
                        .chain([next])
                        .take(12)
                        .map(|node| name(node).text.as_str())
                        .collect();
                    let message = format!("`{}` {relation}: {}", names[0], names.join(" -> "));
                    if cycles == Severity::Error {
                        report.error(Code::Cycle, name(next).at, message);
                        return None;
                    }
                    report.warn(Code::Cycle, name(next).at, message);
                }
                Some(next) => {
                    entered[next] = true;
                    path.push((next, edges[next].iter()));
                }
                None => {
                    depth[node] = 1 + edges[node]
                        .iter()
                        .map(|next| depth[*next])
                        .max()
                        .unwrap_or(0);
                    if depth[node] > MAX_CHAIN {
                        let Name { text, at } = name(node);
                        report.error(
                            Code::Cycle,
                            *at,
                            format!(
                                "`{text}` rests on a chain of more than {MAX_CHAIN} declarations"
                            ),
                        );
                        return None;
                    }
                    order.push(node);
                    path.pop();
                }
            }
        }
    }
    Some(order)
}

/// For each node, the least node that edges in either direction connect it to.
pub fn components(edges: &[Vec<usize>]) -> Vec<usize> {
    let mut neighbours = edges.to_vec();
    for (from, targets) in edges.iter().enumerate() {
        targets.iter().for_each(|to| neighbours[*to].push(from));
    }
    let mut component = vec![usize::MAX; edges.len()];
    for root in 0..edges.len() {
        let mut waiting = vec![root];
        while let Some(node) = waiting.pop() {
            if component[node] == usize::MAX {
                component[node] = root;
                waiting.extend(&neighbours[node]);
            }
        }
    }
    component
}
