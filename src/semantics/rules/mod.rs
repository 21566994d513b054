//! The one rule table. It feeds the rule pane, `impdb rules`, breakpoint names, LaTeX and the manual.

/// Defines a table, and a constant for each of its rules.
macro_rules! rules {
    ($table:ident: $($constant:ident = $info:expr;)*) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        enum Position { $($constant),* }
        $(
            #[allow(dead_code, reason = "some rules are reached only through their table")]
            pub const $constant: super::Rule = super::Rule { table: super::Table::$table, index: Position::$constant as u8 };
        )*
        pub(super) const TABLE: &[super::RuleInfo] = &[$($info),*];
        const _: () = assert!(TABLE.len() <= super::MAX_RULES);
    };
}

pub mod hoare;
pub mod machine;
pub mod natural;
pub mod natural_nielson;
pub mod nielson;
pub mod pascal;
pub mod rewrite;
pub mod sos;

/// So that a set of the rules of one table is one machine word.
pub const MAX_RULES: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Table {
    Machine,
    Sos,
    Nielson,
    Rewrite,
    Natural,
    NaturalNielson,
    Pascal,
    Hoare,
}

/// How the judgements of `natural` are written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Notation {
    #[default]
    Turnstile,
    Nielson,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rule {
    pub table: Table,
    index: u8,
}

/// The programs in which a rule can fire.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reach {
    Core,
    Extension,
    /// Only in derivations of expressions.
    Expression,
    Pascal,
}

#[derive(Debug)]
pub struct RuleInfo {
    pub id: &'static str,
    pub name: &'static str,
    pub premises: &'static [&'static str],
    pub conclusion: &'static str,
    pub condition: &'static str,
    pub summary: &'static str,
    pub reach: Reach,
    /// A machine rule that Pseudo-Pascal uses as well as IMP.
    pub shared: bool,
    /// It sets a variable or an item.
    pub assigns: bool,
    /// It ends commands by an exception.
    pub throws: bool,
}

const fn rule(id: &'static str, name: &'static str, conclusion: &'static str, summary: &'static str) -> RuleInfo {
    let reach = Reach::Core;
    RuleInfo {
        id,
        name,
        premises: &[],
        conclusion,
        condition: "",
        summary,
        reach,
        shared: false,
        assigns: false,
        throws: false,
    }
}

impl RuleInfo {
    const fn from(self, premises: &'static [&'static str]) -> RuleInfo {
        RuleInfo { premises, ..self }
    }

    const fn when(self, condition: &'static str) -> RuleInfo {
        RuleInfo { condition, ..self }
    }

    const fn only(self, reach: Reach) -> RuleInfo {
        RuleInfo { reach, ..self }
    }

    const fn shared(self) -> RuleInfo {
        RuleInfo { shared: true, ..self }
    }

    const fn assigns(self) -> RuleInfo {
        RuleInfo { assigns: true, ..self }
    }

    const fn throws(self) -> RuleInfo {
        RuleInfo { throws: true, ..self }
    }
}

impl Table {
    fn infos(self) -> &'static [RuleInfo] {
        match self {
            Table::Machine => machine::TABLE,
            Table::Sos => sos::TABLE,
            Table::Nielson => nielson::TABLE,
            Table::Rewrite => rewrite::TABLE,
            Table::Natural => natural::TABLE,
            Table::NaturalNielson => natural_nielson::TABLE,
            Table::Pascal => pascal::TABLE,
            Table::Hoare => hoare::TABLE,
        }
    }

    pub fn rules(self) -> impl Iterator<Item = Rule> + Clone {
        (0..self.infos().len() as u8).map(move |index| Rule { table: self, index })
    }

    /// A rule by its id, its name or its label; a difference in letter case counts only if it has to.
    pub fn find(self, text: &str) -> Option<Rule> {
        let bare = text
            .trim()
            .trim_start_matches(['(', '[', '→'])
            .trim_end_matches([')', ']'])
            .trim_start_matches("->")
            .trim();
        let names = |rule: Rule| {
            let other = rule.in_notation(Notation::Nielson);
            [rule.id(), rule.info().name, other.id()]
                .map(str::to_owned)
                .into_iter()
                .chain([rule.bare_label(), other.bare_label()])
        };
        let exact = self
            .rules()
            .find(|rule| rule.id() == bare)
            .or_else(|| self.rules().find(|&rule| names(rule).any(|name| name == bare)));
        exact.or_else(|| self.rules().find(|&rule| names(rule).any(|name| name.eq_ignore_ascii_case(bare))))
    }
}

/// A label in the parts that LaTeX sets differently: `comp`, `1` above, `SOS` below.
pub struct LabelParts {
    pub stem: &'static str,
    pub above: &'static str,
    pub below: &'static str,
}

impl Rule {
    pub fn info(self) -> &'static RuleInfo {
        &self.table.infos()[self.index()]
    }

    pub fn id(self) -> &'static str {
        self.info().id
    }

    #[inline(always)]
    pub fn index(self) -> usize {
        self.index as usize % MAX_RULES
    }

    /// The rules of core IMP have other names in Nielson and Nielson's notation.
    pub fn in_notation(self, notation: Notation) -> Rule {
        let renamed = notation == Notation::Nielson
            && self.table == Table::Natural
            && self.index() < natural_nielson::TABLE.len();
        if renamed { Rule { table: Table::NaturalNielson, ..self } } else { self }
    }

    /// The conventions without which a list of rules that ends in this one cannot be read.
    pub fn note(self) -> Option<&'static str> {
        Some(match (self.table, self.info().reach) {
            (Table::Pascal, _) => "S stands for a whole state G, H, E: the globals, the heap and the locals.",
            (Table::Hoare, _) => return None,
            (_, Reach::Core) => "For a boolean test, ≠ 0 reads = true, and = 0 reads = false.",
            (Table::Machine, _) => {
                "For a boolean test, ≠ 0 reads = true, and = 0 reads = false. K is a command with a hole □, L is the \
                 locals of a call, and ρ holds the heap too."
            }
            _ => {
                "An operand that has effects is a premise (e, ρ) → (v, ρ') in the place of ⟦e⟧ρ. A premise that ends \
                 in return v or throw v is the last, and its conclusion ends so too."
            }
        })
    }

    pub fn label_parts(self) -> LabelParts {
        let id = self.id();
        let (stem, mark) = match id.rsplit_once('-') {
            Some((stem, mark @ ("tt" | "ff"))) => (stem, mark),
            _ if self.table != Table::Machine && id.ends_with(['1', '2']) => id.split_at(id.len() - 1),
            _ => (id, ""),
        };
        match self.table {
            Table::Nielson => LabelParts { stem, above: mark, below: "SOS" },
            Table::NaturalNielson => LabelParts { stem, above: mark, below: "NS" },
            Table::Hoare => LabelParts { stem, above: "", below: "H" },
            _ => LabelParts { stem, above: "", below: mark },
        }
    }

    pub fn is_bracketed(self) -> bool {
        matches!(self.table, Table::Nielson | Table::NaturalNielson | Table::Hoare)
    }

    fn bare_label(self) -> String {
        let LabelParts { stem, above, below } = self.label_parts();
        let mark = |mark: &str, one, two| match mark {
            "" => String::new(),
            "1" => String::from(one),
            "2" => String::from(two),
            word => format!(" {word}"),
        };
        format!("{stem}{}{}", mark(above, "¹", "²"), mark(below, "₁", "₂"))
    }

    /// As courses write it: `(8)`, `(→ if₁)`, `[comp¹ SOS]`.
    pub fn label(self) -> String {
        match self.table {
            Table::Sos => format!("(→ {})", self.bare_label()),
            _ if self.is_bracketed() => format!("[{}]", self.bare_label()),
            _ => format!("({})", self.bare_label()),
        }
    }
}

/// Rules of one table.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct RuleSet(u64);

impl RuleSet {
    #[inline(always)]
    pub fn of(rule: Rule) -> RuleSet {
        RuleSet(1 << rule.index())
    }

    #[inline(always)]
    pub fn union(self, other: RuleSet) -> RuleSet {
        RuleSet(self.0 | other.0)
    }

    #[inline(always)]
    pub fn meets(self, other: RuleSet) -> bool {
        self.0 & other.0 != 0
    }
}

impl FromIterator<Rule> for RuleSet {
    fn from_iter<I: IntoIterator<Item = Rule>>(rules: I) -> RuleSet {
        rules.into_iter().map(RuleSet::of).fold(RuleSet::default(), RuleSet::union)
    }
}
