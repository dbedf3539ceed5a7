//! Executes a loop: finds how many passes it makes, and the values after that many.

use std::collections::BTreeSet;

use super::execute::{Execution, after};
use super::term::{Rule, TermId};
use super::trajectory::{Pass, State, Trajectory};
use crate::ir::{Expr, Operator, Span, Statement, StatementKind, Var};
use crate::limit::Limit;
use crate::translate::build::{assigned, read};

impl Execution<'_> {
    pub fn counted_loop(
        &mut self,
        count: &Expr,
        body: &[Statement],
        span: Span,
    ) -> Result<(), Limit> {
        let count = self.evaluate(count);
        if self.terms.is_truth_value(count) {
            return self.conditional(count, body, &[]);
        }
        let Some((condition, body)) = as_bounded_while(body) else {
            let (pass, _) = self.pass(None, body, span)?;
            return self.finish_counted(pass, count);
        };
        let (pass, condition) = self.pass(Some(condition), body, span)?;
        let mut idling = pass.clone();
        for state in &mut idling.states {
            state.next = self.terms.choose(condition, state.next, state.symbol);
        }
        idling.settle(self.terms)?;
        // Idling ties every variable to those of the condition. Rather than pair them, search.
        if idling
            .groups(self.terms)
            .iter()
            .all(|group| group.len() == 1)
        {
            self.finish_counted(idling, count)
        } else {
            self.finish_tested(pass, condition, Some(count))
        }
    }

    pub fn while_loop(
        &mut self,
        condition: &Expr,
        body: &[Statement],
        span: Span,
    ) -> Result<(), Limit> {
        let condition_has_call = condition.callees().next().is_some();
        let (pass, condition) = self.pass(Some(condition), body, span)?;
        let nexts = pass.states.iter().map(|state| (state.symbol, state.next));
        let again = self.terms.substitute(&[condition], &nexts.collect())[0];
        // A call in the condition has to halt even if no pass is made, and its value may be unused.
        let tests_by_a_call = condition_has_call && !pass.obligations.is_empty();
        if self.terms.is(again, 0) && !self.terms.is_partial(condition) && !tests_by_a_call {
            let entered = self.terms.substitute(&[condition], &pass.starts())[0];
            self.last_pass(&pass, pass.starts(), entered);
            return Ok(());
        }
        let tested = self.terms.condition(condition);
        let spent = pass
            .states
            .iter()
            .find(|s| (s.symbol, true) == tested)
            .map(|s| s.var);
        self.finish_tested(pass, condition, None)?;
        if let Some(var) = spent {
            let zero = self.terms.number(0u32);
            self.assign(var, zero);
        }
        Ok(())
    }

    /// Executes the condition, and the body where that holds. Returns the condition's value too.
    fn pass(
        &mut self,
        condition: Option<&Expr>,
        body: &[Statement],
        span: Span,
    ) -> Result<(Pass, TermId), Limit> {
        let written: BTreeSet<_> = Statement::all_in(body).filter_map(assigned).collect();
        let tested = condition.into_iter().flat_map(Expr::variables);
        let used = Statement::all_in(body).flat_map(read).chain(tested);
        let used = used.chain(written.iter().copied());
        let known = used.map(|var| self.values[var.index()]).collect();
        let (reached, time) = (self.terms.symbol("reached"), self.terms.symbol("t"));
        let state = |var: Var| {
            let symbol = self.terms.symbol(&self.signature.variables[var.index()]);
            State {
                var,
                symbol,
                start: self.values[var.index()],
                next: symbol,
            }
        };
        let mut states: Vec<_> = written.into_iter().map(state).collect();
        let outer = std::mem::take(&mut self.obligations);
        let mut holds = self.terms.number(1u32);
        let nexts = self.apart(reached, |this| {
            states
                .iter()
                .for_each(|state| this.assign(state.var, state.symbol));
            holds = condition.map_or(holds, |condition| this.evaluate(condition));
            this.path = this.path_if(holds);
            this.block(body)
        })?;
        states
            .iter_mut()
            .for_each(|state| state.next = nexts[&state.var]);
        let pass = Pass {
            reached,
            time,
            states,
            obligations: std::mem::replace(&mut self.obligations, outer),
            known,
            span,
            keeps_recursions: self.keeps_recursions,
        };
        Ok((pass, holds))
    }

    fn finish_counted(&mut self, mut pass: Pass, count: TermId) -> Result<(), Limit> {
        let steady = pass.settle(self.terms)?;
        let obligations: Vec<_> = pass.obligations.iter().copied().collect();
        pass.obligations = BTreeSet::from_iter(self.terms.substitute(&obligations, &steady));
        let (trajectory, obligations) = pass.solve(self.terms)?;
        let obligations = self.at_time(&pass, &obligations, count, self.path);
        self.obligations.extend(obligations);
        let values = self.values_at(&pass, &trajectory, count, self.path);
        (pass.states.iter()).for_each(|state| self.assign(state.var, values[&state.symbol]));
        Ok(())
    }

    /// Only passes that lead on to another go into the recursions, so exits tie no variables together.
    fn finish_tested(
        &mut self,
        mut pass: Pass,
        condition: TermId,
        bound: Option<TermId>,
    ) -> Result<(), Limit> {
        let steady = pass.settle(self.terms)?;
        let condition = self.terms.substitute(&[condition], &steady)[0];
        let flag = self.entered_flag(&pass, condition);
        let mut onward = pass.clone();
        onward.obligations.clear();
        let mut nexts = self.terms.assuming(condition, &pass.nexts(), pass.reached);
        if let Some(flag) = flag {
            pass.set_nexts(nexts.clone());
            nexts = self.terms.assuming(nexts[flag], &nexts, pass.reached);
        }
        onward.set_nexts(nexts);
        onward.settle(self.terms)?;
        let (mut trajectory, _) = onward.solve(self.terms)?;

        let goes_on = flag.map_or(condition, |flag| pass.states[flag].next);
        let mut path = self.path;
        if let Some(flag) = flag {
            trajectory.insert(pass.states[flag].symbol, pass.states[flag].start);
            path = bound.map_or(path, |bound| self.path_if(bound));
        }
        let mut roots = vec![goes_on];
        roots.extend(&pass.obligations);
        let roots = self.terms.substitute(&roots, &trajectory);
        let test = after(self.terms, roots[1..].iter().copied().collect(), roots[0]);
        let limit = bound.map(|b| {
            if flag.is_some() {
                self.terms.predecessor(b)
            } else {
                b
            }
        });
        let passes = self.first_stop(&pass, test, limit, path);
        self.obligations
            .extend(self.terms.is_partial(passes).then_some(passes));

        let values = self.values_at(&pass, &trajectory, passes, path);
        if flag.is_some() {
            // The search has made the last pass too, unless a bound stopped it first.
            if bound.is_none() {
                pass.obligations.clear();
            }
            let entered = bound.unwrap_or(self.terms.number(1u32));
            self.last_pass(&pass, values, entered);
        } else {
            (pass.states.iter()).for_each(|state| self.assign(state.var, values[&state.symbol]));
        }
        Ok(())
    }

    /// The state that is the whole condition, if it starts true and each pass works it out afresh.
    fn entered_flag(&mut self, pass: &Pass, condition: TermId) -> Option<usize> {
        let (tested, true) = self.terms.condition(condition) else {
            return None;
        };
        let place = pass.states.iter().position(|s| s.symbol == tested)?;
        let nexts = self.terms.assuming(condition, &pass.nexts(), pass.reached);
        let parts = self.terms.reachable(&nexts, |term| term < pass.reached);
        let starts_true = self.terms.truth(pass.states[place].start) == Some(true);
        (starts_true && !parts.contains(&tested)).then_some(place)
    }

    /// The least time at which `test` is 0, and at most `limit`.
    fn first_stop(
        &mut self,
        pass: &Pass,
        test: TermId,
        limit: Option<TermId>,
        path: TermId,
    ) -> TermId {
        if limit.is_none()
            && let Some(passes) = self.countdown(pass, test)
        {
            return passes;
        }
        let terms = &mut *self.terms;
        let at_least = usize::from(limit.is_none());
        let (closed, arguments, mut names) = pass.close(terms, &[test], &[pass.time], at_least);
        let title = pass.title("goes_on", names.clone(), "0 if the loop stops at pass t");
        let test = terms.define(Rule::Explicit(closed[0]), title);
        if let Some(limit) = limit {
            return terms.bounded_search(path, test, arguments, limit);
        }
        names.pop();
        let title = pass.title("passes", names, "the pass at which the loop stops");
        let search = terms.define(Rule::Search(test), title);
        terms.call(path, search, arguments)
    }

    /// `a - t` is first 0 at `t = a`, and `a - t - b` at `t = a - b`.
    fn countdown(&mut self, pass: &Pass, test: TermId) -> Option<TermId> {
        let (test, true) = self.terms.condition(test) else {
            return None;
        };
        let (left, right) = self.terms.operands(test, Operator::Sub)?;
        if right == pass.time {
            return pass.is_steady(self.terms, left).then_some(left);
        }
        let (start, time) = self.terms.operands(left, Operator::Sub)?;
        let is_steady = |term| pass.is_steady(self.terms, term);
        (time == pass.time && is_steady(start) && is_steady(right))
            .then(|| self.terms.binary(Operator::Sub, start, right))
    }

    /// Where `entered` is not 0, makes one pass from `values`.
    fn last_pass(&mut self, pass: &Pass, mut values: Trajectory, entered: TermId) {
        values.insert(pass.reached, self.path_if(entered));
        let mut roots = pass.nexts();
        roots.extend(&pass.obligations);
        let roots = self.terms.substitute(&roots, &values);
        let (nexts, obligations) = roots.split_at(pass.states.len());
        self.obligations.extend(obligations);
        for (state, &next) in pass.states.iter().zip(nexts) {
            let value = self.terms.choose(entered, next, state.start);
            self.assign(state.var, value);
        }
    }

    fn values_at(
        &mut self,
        pass: &Pass,
        trajectory: &Trajectory,
        time: TermId,
        path: TermId,
    ) -> Trajectory {
        let symbols = || pass.states.iter().map(|state| state.symbol);
        let values: Vec<_> = symbols().map(|symbol| trajectory[&symbol]).collect();
        symbols()
            .zip(self.at_time(pass, &values, time, path))
            .collect()
    }

    fn at_time(
        &mut self,
        pass: &Pass,
        roots: &[TermId],
        time: TermId,
        path: TermId,
    ) -> Vec<TermId> {
        let values = Trajectory::from_iter([(pass.time, time), (pass.reached, path)]);
        self.terms.substitute(roots, &values)
    }
}

/// A `LOOP` around a single `IF` is a `WHILE` with a bound: once the test fails, nothing changes.
fn as_bounded_while(body: &[Statement]) -> Option<(&Expr, &[Statement])> {
    match &body.first().filter(|_| body.len() == 1)?.kind {
        StatementKind::If {
            condition,
            then,
            otherwise,
        } if otherwise.is_empty() => Some((condition, then)),
        _ => None,
    }
}
