use crate::{
    render::{
        content::inference::Inference,
        latex, markdown,
        text::{Medium, grouped, tree::as_text},
    },
    semantics::{
        Table,
        rules::{natural, nielson},
    },
};

const ASCII: Medium = Medium { ascii: true, ..Medium::FILE };

#[test]
fn ascii_spells_the_signs_and_keeps_the_names() {
    assert_eq!(ASCII.text("(c₁ · ε, ρ) → ρ'[x ↦ ⟦e⟧ρ]"), "(c1 . eps, rho) -> rho'[x |-> [[e]]rho]");
    assert_eq!(ASCII.text("μέτρο ↦ 1"), "μέτρο |-> 1");
}

#[test]
fn control_characters_never_get_through() {
    assert_eq!(Medium::FILE.text("a\x1b[2J\x07\u{9b}\u{202e}"), "a␛[2J␇��");
    assert_eq!(ASCII.text("a\x1b[2J\u{9b}"), "a?[2J?");
}

#[test]
fn fitting_and_wrapping_count_columns() {
    assert_eq!(
        ["世界世界", "e\u{301}abcd", "abcdef"].map(|text| Medium::FILE.fit(text, 5)),
        ["世界…", "e\u{301}abcd", "abcd…"]
    );
    assert_eq!(Medium::FILE.wrap("x := 1 · y := 2 · ε", 13), ["x := 1 ·", "y := 2 · ε"]);
    assert_eq!(Medium::FILE.wrap("12345678", 3), ["123", "456", "78"]);
    assert_eq!([0, 999, 1000, 1234567].map(grouped), ["0", "999", "1,000", "1,234,567"]);
}

#[test]
fn users_text_stays_text_in_latex() {
    assert_eq!(latex::code("a_b % \\end$"), "\\texttt{\\frenchspacing a\\_b \\% \\symbol{92}end\\$}");
    assert_eq!(latex::code("é世"), "\\texttt{\\frenchspacing \\'{e}<U+4E16>}");
    assert_eq!(latex::code("ρ₁₂"), "\\texttt{\\frenchspacing ${\\rho}_{12}$}");
    assert_eq!(latex::label(&Table::nielson()[nielson::IF_TRUE]), "$[\\mbox{if}^{\\mathrm{tt}}_{\\mathrm{SOS}}]$");
}

#[test]
fn users_text_stays_text_in_markdown() {
    assert_eq!(markdown::row(&[markdown::code("a|b"), markdown::code("`*`")]), "| `a\\|b` | `` `*` `` |\n");
}

#[test]
fn a_tree_has_bars_if_they_fit_and_is_an_outline_if_not() {
    let table = Table::natural(Default::default());
    let node = |conclusion: &str, rule, depth| Inference::new(conclusion.to_owned(), Some(&table[rule]), depth);
    let tree = [node("a; b", natural::SEQ, 0), node("a", natural::ASSIGN, 1), node("b", natural::SKIP, 1)];
    assert_eq!(as_text(&tree, Medium::FILE), "─ (:=)   ─ (skip)\na        b\n────────── (Seq)\n   a; b\n");
    assert_eq!(as_text(&tree, Medium { width: 16, ..Medium::FILE }), "(Seq) a; b\n│ (:=) a\n│ (skip) b\n");
}
