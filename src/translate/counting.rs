//! Turns `WHILE`s into `LOOP`s: exactly where one counts down, and else with a bound.

use super::Refusal;
use super::build::{
    assign, assigned, branch, decrement, new_variable, number, read, set, successor, zero_test,
};
use super::structure::{Structured, WhileSite};
use crate::cfg::NodeId;
use crate::limit::deeper;
use crate::syntax::{Expr, Signature, Statement, StatementKind, Var};

/// What becomes of a loop that does not simply count down.
pub(super) enum Bound {
    /// It stays a `WHILE`.
    None,
    /// It returns to its header at most this often. The expression is over the values there.
    Proved(Expr),
    /// It is cut off after `passes`, and sets `cut_off` if it had more to do.
    Trial { passes: Var, cut_off: Var },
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
        if let Some((var, before)) = tested
            && self.uses[var.index()].writes == before.writes + 1
            && let Some(place) = body.iter().position(|s| counts_down(s, var))
        {
            let is_needed = self.uses[var.index()].reads > before.reads + 1;
            let reset = (!is_needed).then(|| {
                body.remove(place);
                assign(var, number(0))
            });
            let (count, body) = (Expr::Var(var), std::mem::take(body));
            it.comment = Some(format!("exactly {} passes", self.text(&count)));
            it.kind = StatementKind::Loop { count, body };
            block.push(it);
            block.extend(reset);
            return Ok(());
        }
        let mut after = None;
        let count = match (self.bound)(site.header)? {
            Bound::None => {
                block.push(it);
                return Ok(());
            }
            Bound::Proved(returns) => {
                let passes = match site.leaves_in_a_pass {
                    true => successor(returns),
                    false => returns,
                };
                it.comment = Some(format!("at most {} passes", self.text(&passes)));
                self.evaluate_earlier(passes, site.lead_in, block)
            }
            Bound::Trial { passes, cut_off } => {
                let raise = vec![set(cut_off, true)];
                after = Some(branch(condition.clone(), raise, Vec::new(), it.span));
                Expr::Var(passes)
            }
        };
        // The count may read a variable that an enclosing loop counts down.
        (count.variables()).for_each(|var| self.note_read(var));
        let pass = branch(condition.clone(), std::mem::take(body), Vec::new(), it.span);
        let body = vec![pass];
        it.kind = StatementKind::Loop { count, body };
        block.push(it);
        block.extend(after);
        Ok(())
    }

    /// The value that `expr` had `distance` statements ago.
    fn evaluate_earlier(
        &mut self,
        expr: Expr,
        distance: usize,
        block: &mut Vec<Statement>,
    ) -> Expr {
        if distance == 0 {
            return expr;
        }
        expr.variables().for_each(|var| self.note_read(var));
        let bound = new_variable(self.signature, "bound");
        block.insert(block.len() - distance, assign(bound, expr));
        Expr::Var(bound)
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
