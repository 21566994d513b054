//! Makes up programs from a file's grammar, and smaller ones from a program.

use super::{
    Rulebook,
    signature::{Form, Shape, SortId},
    term::{Head, Place, Term, Terms},
    tokens::twins,
};

pub struct Generator<'a> {
    book: &'a Rulebook,
    /// For each sort, the heads that may be used, each with the size of its smallest term.
    heads: Vec<Vec<(Head, usize)>>,
    /// How many variables there are.
    variables: u32,
}

fn is_alike(one: &Form, other: &Form) -> bool {
    let signs = |form: &'_ Form| {
        form.pieces.iter().map(|piece| piece.literal().map(|literal| twins(literal)[0].to_owned())).collect::<Vec<_>>()
    };
    let is_operator = |form: &Form| matches!(form.shape, Shape::Operator | Shape::AnyOperator);
    signs(one) == signs(other) || (is_operator(one) && is_operator(other))
}

impl<'a> Generator<'a> {
    /// With only those forms that the programs of `other` have too.
    pub fn new(book: &'a Rulebook, other: &Rulebook, variables: u32) -> Generator<'a> {
        let (signature, theirs) = (&book.signature, &other.signature);
        let shared: Vec<&Form> =
            theirs.reach(other.start.program_sort).into_iter().flat_map(|sort| theirs.forms_of(sort)).collect();
        let mut heads = vec![Vec::<(Head, usize)>::new(); signature.sorts.len()];
        let sorts = signature.reach(book.start.program_sort);
        for _ in 0..=sorts.len() {
            for &sort in &sorts {
                let size = |head: Head| match signature.form(head) {
                    None => {
                        (!matches!(head, Head::STATE | Head::MAP)).then_some(usize::from(head.operator().is_none()))
                    }
                    Some(form) if !shared.iter().any(|known| is_alike(form, known)) => None,
                    Some(form) => form
                        .holes()
                        .try_fold(1, |sum, hole| Some(sum + heads[hole.0].iter().map(|&(_, size)| size).min()?)),
                };
                heads[sort.0] =
                    signature.sort(sort).heads.iter().filter_map(|head| Some((head, size(head)?))).collect();
            }
        }
        Generator { book, heads, variables }
    }

    /// `below(n)` gives a number under `n`. `None` if the two have no program in common.
    pub fn program(&self, size: usize, below: &mut dyn FnMut(usize) -> usize) -> Option<Term> {
        self.term(self.book.start.program_sort, size, below)
    }

    fn least(&self, sort: SortId) -> usize {
        self.heads[sort.0].iter().map(|&(_, size)| size).min().unwrap_or(0)
    }

    fn term(&self, sort: SortId, size: usize, below: &mut dyn FnMut(usize) -> usize) -> Option<Term> {
        let (signature, size) = (&self.book.signature, size.max(self.least(sort)));
        // Variables and numbers say more than truth values, large forms use the room that there is, and the file's own
        // forms are where its mistakes are.
        let weight = |head: Head, least: usize| match head {
            Head::NAME | Head::INTEGER | Head::BINARY => 4,
            _ if least > 2 && size > 2 => 4,
            _ if least > 1 && signature.form(head).is_some_and(|form| form.declared.is_some()) => 6,
            _ => 1,
        };
        let fitting = self.heads[sort.0].iter().filter(|&&(_, least)| least <= size);
        let fitting: Vec<(Head, usize)> =
            fitting.flat_map(|&(head, least)| std::iter::repeat_n((head, least), weight(head, least))).collect();
        let &(head, least) = fitting.get(below(fitting.len().max(1)))?;
        let Some(form) = signature.form(head) else {
            return Some(match head {
                Head::INTEGER => Term::Int(Place::NONE, [0, 1, 1, 2][below(4)]),
                Head::NAME => Term::Name(Place::NONE, below(self.variables as usize + 1) as u32 % self.variables),
                _ => Term::Atom(Place::NONE, head),
            });
        };
        let mut spare = size - least;
        let parts = form.holes().map(|hole| {
            let share = if self.heads[hole.0].iter().any(|&(_, least)| least > 1) { below(spare + 1) } else { 0 };
            spare -= share;
            self.term(hole, self.least(hole) + share, below)
        });
        Some(signature.term(head, parts.collect::<Option<Terms>>()?, Place::NONE, false))
    }

    /// The programs in which one phrase has given way to one inside it, or to a leaf.
    pub fn smaller(&self, program: &Term) -> Vec<Term> {
        self.smaller_of(program, self.book.start.program_sort)
    }

    fn smaller_of(&self, term: &Term, sort: SortId) -> Vec<Term> {
        let Some(form) = self.book.signature.form(term.head()).filter(|_| term.depth() > 0) else { return Vec::new() };
        let leaves = [
            Term::Atom(Place::NONE, Head::SKIP),
            Term::Int(Place::NONE, 0),
            Term::Int(Place::NONE, 1),
            Term::Name(Place::NONE, 0),
        ];
        let inside = term.parts().iter().flat_map(|part| std::iter::once(part).chain(part.parts())).cloned();
        let mut all: Vec<Term> = leaves
            .into_iter()
            .chain(inside)
            .filter(|other| self.heads[sort.0].iter().any(|&(head, _)| head == other.head()))
            .collect();
        for (at, hole) in form.holes().enumerate() {
            all.extend(self.smaller_of(&term.parts()[at], hole).into_iter().map(|part| {
                let mut parts = Terms::from(term.parts());
                parts[at] = part;
                self.book.signature.term(term.head(), parts, Place::NONE, false)
            }));
        }
        all
    }
}
