//! `simeq graph`.

use crate::support::{Folder, simeq};

const MARKUP: &str = r#"GOTO /* <script>"a" & 'b' \N %% `c` */ E"#;

fn draw(text: &str, format: &str) -> String {
    let line = format!("graph - --timeout 60 --format {format}");
    Folder::with(&[]).pipe(text, &line).exits(0).stdout
}

#[test]
fn every_format_frames_and_summarises_the_loops() {
    for format in ["dot", "svg", "mermaid"] {
        simeq(&format!(
            "graph corpora/mul/mul.loop --timeout 60 --format {format}"
        ))
        .exits(0)
        .stdout_has("loop at line 4")
        .stdout_has("loop at line 5")
        .stdout_has("Y + X2");
    }
}

#[test]
fn dot_has_an_edge_for_each_way_out_of_a_node() {
    let dot = draw("[A] X <- X - 1\nIF X != 0 GOTO A", "dot");
    for edge in [
        "f0start -> f0n0;",
        "f0n0 -> f0n1;",
        "f0n1 -> f0n0 [label=yes];",
        "f0n1 -> f0n2 [label=no];",
    ] {
        assert!(dot.contains(edge), "no {edge} in {dot}");
    }
    assert_eq!(dot.matches("->").count(), 4);
}

#[test]
fn markup_stays_text() {
    assert!(draw(MARKUP, "dot").contains(r#"<script>\"a\" &amp; 'b' \\N %% `c`"#));
    assert!(
        draw(MARKUP, "mermaid")
            .contains("#60;script#62;#34;a#34; #38; #39;b#39; #92;N #37;#37; #96;c#96;")
    );
    let svg = draw(MARKUP, "svg");
    let picture = roxmltree::Document::parse(&svg).unwrap();
    assert!(
        picture
            .descendants()
            .any(|node| node.text() == Some(MARKUP))
    );
}

#[test]
fn odd_graphs_make_well_formed_svg() {
    let irreducible = "IF X != 0 GOTO B\n[A] Y <- Y + 1\n[B] X <- X - 1\nIF X != 0 GOTO A";
    let derivation = "g <- U^2_1\nf <- 0, g (rec: 0)";
    for text in [
        "",
        "[A] GOTO A",
        "HALT\n[A] GOTO A",
        "IF X != 0 GOTO E",
        irreducible,
        derivation,
    ] {
        let svg = draw(text, "svg");
        roxmltree::Document::parse(&svg).unwrap();
        assert!(svg.contains("result"), "{svg}");
    }
}

#[test]
fn the_name_of_the_output_picks_the_format() {
    let folder = Folder::with(&[("a.s", "Y <- X")]);
    folder.simeq("graph a.s -o a.svg").exits(0).prints("");
    assert!(folder.read("a.svg").starts_with("<svg"));
    folder
        .simeq("graph a.s -o nowhere/a.svg")
        .exits(2)
        .stderr_has("nowhere/a.svg");
}
