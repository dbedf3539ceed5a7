//! Blocks under construction, and the jumps that have not landed yet.

use rustc_hash::FxHashMap;

use super::WhileSite;
use crate::ir::{Expr, NodeId, Span, Statement, StatementKind, Var};
use crate::limit::deeper;
use crate::translate::build::{assigned, branch, on_flag, set};

/// Code that would lie under more `IF`s than this moves out, behind a flag.
const MAX_ARMS: usize = 12;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct ScopeId(usize);

pub(super) enum Item {
    Plain(Statement),
    /// Sets the node's flag, if it turns out to have one.
    Jump(NodeId),
    Guarded(Var, ScopeId),
    If(Expr, ScopeId, ScopeId, Span),
    Loop(LoopKind, ScopeId, Span),
}

pub(super) enum LoopKind {
    Counted {
        counter: Var,
        again: Option<Var>,
    },
    While {
        condition: Expr,
        /// Runs before the loop and after each pass.
        lead_in: Vec<Statement>,
        site: WhileSite,
    },
}

pub(super) struct Scopes<'a> {
    scopes: Vec<Scope>,
    /// For each node, the innermost block around all the jumps to it, and their number.
    arrivals: FxHashMap<NodeId, (ScopeId, usize)>,
    flags: FxHashMap<NodeId, Var>,
    whiles: Vec<WhileSite>,
    halts: &'a [bool],
}

struct Scope {
    parent: ScopeId,
    depth: usize,
    /// The body of the innermost loop around it, which may be itself.
    region: ScopeId,
    items: Vec<Item>,
    /// The jumps that fall out of the end of this block.
    falling: usize,
}

impl<'a> Scopes<'a> {
    pub const ROOT: ScopeId = ScopeId(0);

    pub fn new(halts: &'a [bool]) -> Self {
        let root = Scope {
            parent: Self::ROOT,
            depth: 0,
            region: Self::ROOT,
            items: Vec::new(),
            falling: 0,
        };
        Self {
            scopes: vec![root],
            arrivals: FxHashMap::default(),
            flags: FxHashMap::default(),
            whiles: Vec::new(),
            halts,
        }
    }

    pub fn push(&mut self, scope: ScopeId, item: Item) {
        self.scopes[scope.0].items.push(item);
    }

    /// Adds an `IF`, and returns its two arms.
    pub fn branch(&mut self, scope: ScopeId, condition: Expr, span: Span) -> (ScopeId, ScopeId) {
        let (then, otherwise) = (self.child(scope), self.child(scope));
        self.push(scope, Item::If(condition, then, otherwise, span));
        (then, otherwise)
    }

    /// Adds a block that runs only after a jump to `node`.
    pub fn guard(&mut self, scope: ScopeId, node: NodeId, flag: Var) -> ScopeId {
        let body = self.child(scope);
        self.flags.insert(node, flag);
        self.push(scope, Item::Guarded(flag, body));
        body
    }

    pub fn open_loop(&mut self, scope: ScopeId, kind: LoopKind, span: Span) -> ScopeId {
        let body = self.child(scope);
        self.scopes[body.0].region = body;
        self.push(scope, Item::Loop(kind, body, span));
        body
    }

    /// A jump forward to a node that lies directly in `region`.
    pub fn jump(&mut self, mut scope: ScopeId, target: NodeId, region: ScopeId) {
        self.push(scope, Item::Jump(target));
        self.leave(scope, region);
        while self.scopes[scope.0].region != region {
            scope = self.scopes[scope.0].parent;
        }
        let arrival = match self.arrivals.get(&target) {
            Some(&(other, count)) => (self.around_both(scope, other), count + 1),
            None => (scope, 1),
        };
        self.arrivals.insert(target, arrival);
    }

    /// Notes that control falls out of the blocks from `scope` to `region`.
    pub fn leave(&mut self, scope: ScopeId, region: ScopeId) {
        self.outwards(scope, region, |falling| *falling += 1);
    }

    /// The block at whose end the jumps to `node` meet, and whether nothing else gets there.
    pub fn land(&mut self, node: NodeId, region: ScopeId) -> Option<(ScopeId, bool)> {
        let (mut scope, count) = self.arrivals.remove(&node)?;
        if self.scopes[scope.0].depth > self.scopes[region.0].depth + MAX_ARMS {
            scope = region;
        }
        let is_certain = self.scopes[scope.0].falling == count;
        self.outwards(scope, region, |falling| *falling -= count);
        Some((scope, is_certain))
    }

    pub fn into_statements(mut self) -> (Vec<Statement>, Vec<WhileSite>) {
        (self.block(Self::ROOT), self.whiles)
    }

    fn child(&mut self, parent: ScopeId) -> ScopeId {
        let Scope { depth, region, .. } = self.scopes[parent.0];
        self.scopes.push(Scope {
            parent,
            depth: depth + 1,
            region,
            items: Vec::new(),
            falling: 0,
        });
        ScopeId(self.scopes.len() - 1)
    }

    fn outwards(&mut self, mut scope: ScopeId, last: ScopeId, change: impl Fn(&mut usize)) {
        change(&mut self.scopes[scope.0].falling);
        while scope != last {
            scope = self.scopes[scope.0].parent;
            change(&mut self.scopes[scope.0].falling);
        }
    }

    fn around_both(&self, mut a: ScopeId, mut b: ScopeId) -> ScopeId {
        while a != b {
            if self.scopes[a.0].depth < self.scopes[b.0].depth {
                std::mem::swap(&mut a, &mut b);
            }
            a = self.scopes[a.0].parent;
        }
        a
    }

    fn block(&mut self, scope: ScopeId) -> Vec<Statement> {
        let mut block = Vec::new();
        for item in std::mem::take(&mut self.scopes[scope.0].items) {
            deeper(|| self.append(item, &mut block));
        }
        block
    }

    fn append(&mut self, item: Item, block: &mut Vec<Statement>) {
        match item {
            Item::Plain(statement) => block.push(statement),
            Item::Jump(node) => block.extend(self.flags.get(&node).map(|&flag| set(flag, true))),
            Item::Guarded(flag, body) => block.push(on_flag(flag, self.block(body))),
            Item::If(condition, then, otherwise, span) => {
                let (then, otherwise) = (self.block(then), self.block(otherwise));
                if !then.is_empty() || !otherwise.is_empty() || !self.surely_halts(&condition) {
                    block.push(branch(condition, then, otherwise, span));
                }
            }
            Item::Loop(LoopKind::Counted { counter, again }, body, span) => {
                let mut body = self.block(body);
                if let Some(again) = again {
                    body = vec![on_flag(again, body)];
                }
                let count = take_count(block, counter, usize::from(again.is_some()));
                if !body.is_empty() || !self.surely_halts(&count) {
                    block.push(Statement::at(span, StatementKind::Loop { count, body }));
                }
            }
            Item::Loop(
                LoopKind::While {
                    condition,
                    lead_in,
                    site,
                },
                body,
                span,
            ) => {
                self.whiles.push(site);
                let mut body = self.block(body);
                body.extend(lead_in.iter().cloned());
                block.extend(lead_in);
                block.push(Statement::at(
                    span,
                    StatementKind::While { condition, body },
                ));
            }
        }
    }

    fn surely_halts(&self, expr: &Expr) -> bool {
        expr.callees().all(|callee| self.halts[callee.index()])
    }
}

/// Takes back the assignment of a `LOOP`'s count, which stands `gap` statements before the end.
fn take_count(block: &mut Vec<Statement>, counter: Var, gap: usize) -> Expr {
    let place = block.len().checked_sub(gap + 1);
    let place = place.filter(|&place| assigned(&block[place]) == Some(counter));
    match place.map(|place| block.remove(place).kind) {
        Some(StatementKind::Assign(_, count)) => count,
        _ => Expr::Var(counter),
    }
}
