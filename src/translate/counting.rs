//! Turns `WHILE`s into `LOOP`s: exactly where one counts down, and else with a bound.

use super::Refusal;
use super::build::{
    assign, assigned, branch, decrement, new_variable, number, read, set, successor, zero_test,
};
use super::structure::{Structured, WhileSite};
use crate::ir::{Expr, NodeId, Signature, Span, Statement, StatementKind, Var};
use crate::limit::deeper;

/// What becomes of a loop that does not simply count down.
pub(super) enum Bound {
    /// It stays a `WHILE`.
    None,
    /// It returns to its header at most this often. The expression is over the values there.
    Proved(Expr),
    /// It is cut off after `passes`, and sets `cut_off` if it had more to do.
    PassLimit { passes: Var, cut_off: Var },
}

pub(super) fn bound_loops(
    function: &mut Structured,
    bound: &mut dyn FnMut(NodeId) -> Result<Bound, Refusal>,
    show: &dyn Fn(&Expr, &Signature) -> String,
) -> Result<(), Refusal> {
    let mut pass = Pass {
        uses: vec![Uses::default(); function.signature.variables.len()],
        signature: &mut function.signature,
        sites: std::mem::take(&mut function.whiles).into_iter(),
        bound,
        show,
    };
    pass.block(&mut function.body)
}

#[derive(Clone, Copy, Default)]
struct Uses {
    reads: usize,
    writes: usize,
}

/// The `LOOP` that takes a `WHILE`'s place.
struct Plan {
    count: Expr,
    /// Whether the count goes into a variable of its own, and how many statements before the loop.
    saved: Option<usize>,
    remark: Option<String>,
    after: Option<Statement>,
}

struct Pass<'a> {
    signature: &'a mut Signature,
    sites: std::vec::IntoIter<WhileSite>,
    /// How often each variable has been used so far: the growth over a body gives the uses in it.
    uses: Vec<Uses>,
    bound: &'a mut dyn FnMut(NodeId) -> Result<Bound, Refusal>,
    show: &'a dyn Fn(&Expr, &Signature) -> String,
}

impl Pass<'_> {
    fn block(&mut self, block: &mut Vec<Statement>) -> Result<(), Refusal> {
        for mut statement in std::mem::take(block) {
            read(&statement).for_each(|var| self.uses[var.index()].reads += 1);
            if let Some(var) = assigned(&statement) {
                self.uses[var.index()].writes += 1;
            }
            if matches!(statement.kind, StatementKind::While { .. }) {
                deeper(|| self.while_loop(statement, block))?;
            } else {
                for inner in statement.kind.blocks_mut() {
                    deeper(|| self.block(inner))?;
                }
                block.push(statement);
            }
        }
        Ok(())
    }

    fn while_loop(&mut self, mut it: Statement, block: &mut Vec<Statement>) -> Result<(), Refusal> {
        let (StatementKind::While { condition, body }, Some(site)) =
            (&mut it.kind, self.sites.next())
        else {
            unreachable!("every WHILE has a site");
        };
        let tested = match zero_test(condition) {
            (Expr::Var(var), true) => Some((*var, self.uses[var.index()])),
            _ => None,
        };
        self.block(body)?;
        let plan = match tested.and_then(|(var, before)| self.countdown(var, before, body)) {
            Some(plan) => plan,
            None => match self.bounded(site, condition, body, it.span)? {
                Some(plan) => plan,
                None => {
                    block.push(it);
                    return Ok(());
                }
            },
        };
        // The count may read a variable that an enclosing loop counts down.
        plan.count.variables().for_each(|var| self.note_read(var));
        let mut count = plan.count;
        if let Some(distance) = plan.saved {
            let saved = new_variable(self.signature, "passes");
            let value = std::mem::replace(&mut count, Expr::Var(saved));
            block.insert(block.len() - distance, assign(saved, value));
        }
        let body = std::mem::take(body);
        (it.kind, it.comment) = (StatementKind::Loop { count, body }, plan.remark);
        block.push(it);
        block.extend(plan.after);
        Ok(())
    }

    /// The plan for a loop that takes 1 from the tested variable in every pass, and no more.
    fn countdown(&self, var: Var, before: Uses, body: &mut Vec<Statement>) -> Option<Plan> {
        let uses = self.uses[var.index()];
        let place = body.iter().position(|s| counts_down(s, var));
        let place = place.filter(|_| uses.writes == before.writes + 1)?;
        let is_read = uses.reads > before.reads + 1;
        if !is_read {
            body.remove(place);
        }
        Some(Plan {
            count: Expr::Var(var),
            saved: is_read.then_some(0),
            remark: Some(format!("exactly {} passes", self.text(&Expr::Var(var)))),
            after: (!is_read).then(|| assign(var, number(0))),
        })
    }

    /// Puts the body under its condition, so that the passes after the last real one do nothing.
    fn bounded(
        &mut self,
        site: WhileSite,
        condition: &Expr,
        body: &mut Vec<Statement>,
        span: Span,
    ) -> Result<Option<Plan>, Refusal> {
        let when_it_holds = |block| branch(condition.clone(), block, Vec::new(), span);
        let plan = match (self.bound)(site.header)? {
            Bound::None => return Ok(None),
            Bound::Proved(returns) => {
                let count = if site.leaves_in_a_pass {
                    successor(returns)
                } else {
                    returns
                };
                let must_save = site.lead_in > 0 || matches!(count, Expr::Var(_));
                Plan {
                    saved: must_save.then_some(site.lead_in),
                    remark: Some(format!("at most {} passes", self.text(&count))),
                    count,
                    after: None,
                }
            }
            Bound::PassLimit { passes, cut_off } => Plan {
                count: Expr::Var(passes),
                saved: None,
                remark: None,
                after: Some(when_it_holds(vec![set(cut_off, true)])),
            },
        };
        *body = vec![when_it_holds(std::mem::take(body))];
        Ok(Some(plan))
    }

    fn note_read(&mut self, var: Var) {
        if let Some(uses) = self.uses.get_mut(var.index()) {
            uses.reads += 1;
        }
    }

    fn text(&self, expr: &Expr) -> String {
        (self.show)(expr, self.signature)
    }
}

fn counts_down(statement: &Statement, var: Var) -> bool {
    match (&statement.kind, decrement(var).kind) {
        (StatementKind::Assign(target, value), StatementKind::Assign(_, less)) => {
            *target == var && *value == less
        }
        _ => false,
    }
}
