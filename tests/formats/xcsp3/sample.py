"""A hand-written file with all that a flat list of constraints would lose, and how to compare."""

from sacgui.formats import markup

SAMPLE = """<?xml version="1.0" encoding="UTF-8"?>
<!-- Exercise: before the root -->
<instance format="XCSP3" type="COP" note="the whole">
  <variables>
    <!-- the cells -->
    <array id="x" size="[4]" note="cells" class="decision"> 0..3 <!-- small --> </array>
    <array id="m" size="[2][2]">
      <domain for="m[0][]" id="low"> 0 1 </domain>
      <domain for="m[1][1]"> 0..2 </domain>
    </array>
    <var id="a"> 0 1 2 3 </var>
    <var id="b" as="a"/>
    <var id="on" note="a switch"> 0 1 </var>
    <var id="c" type="symbolic"> red green </var>
    <var id="d" type="symbolic"> blue red </var>
  </variables>
  <constraints>
    <!-- off for now: <intension> ne(x[0],x[3]) </intension> -->
    <slide id="s" note="in order" class="symmetry-breaking">
      <list collect="2"> x[] </list>
      <intension note="step"> le(%0,%1) </intension>
    </slide>
    <block note="to be filled in"/>
    <block id="outer" note="rules">
      <allDifferent id="apart"> x[] <!-- all four --> </allDifferent>
      <block class="redundant">
        <group id="g" note="gaps">
          <intension note="not that"> ne(%0,%1) </intension>
          <args> x[0] 1 </args>
          <!-- the second -->
          <args class="odd"> x[1] a </args>
          <args id="own" note="its own"> b 2 </args>
        </group>
      </block>
      <group>
        <sum> <list> %... </list> <condition> (le,%0) </condition> </sum>
        <args> 9 x[] </args>
        <args> a m[][] </args>
        <args> 4 x[1..2] b </args>
      </group>
    </block>
    <extension>
      <list id="pair"> a x[0] </list> <supports id="t"> (0,1)(1,2)(2,0) </supports>
    </extension>
    <extension> <list> b x[1] </list> <supports as="t"/> </extension>
    <allEqual as="apart" reifiedBy="on"/>
    <group>
      <extension> <list> %... </list> <conflicts> (0,0) </conflicts> </extension>
      <args> m[0][] </args>
      <args> a b </args>
    </group>
    <precedence> x[2] x[3] </precedence>
    <intension> or(eq(c,green),ne(c,d)) </intension>
  </constraints>
  <objectives combination="lexico">
    <!-- first things first -->
    <minimize id="o" note="finish early" class="main" type="sum"> x[] </minimize>
    <maximize> add(a,b) </maximize>
  </objectives>
  <annotations> <decision> x[] a </decision> </annotations>
</instance>
<!-- after the root -->
"""


def tree(data):
    """Each element and comment of a file in order, with its depth, white space aside."""
    root = markup.parse(data.encode() if isinstance(data, str) else data, verbatim=True)
    nodes = [*root.itersiblings(preceding=True), *root.iter(), *root.itersiblings()]
    return [
        (
            sum(1 for _ in node.iterancestors()),
            node.tag if isinstance(node.tag, str) else "!",
            sorted(node.items()),
            " ".join((node.text or "").split()),
            " ".join((node.tail or "").split()),
        )
        for node in nodes
    ]


def comments(data):
    found = (text for _, tag, _, text, _ in tree(data) if tag == "!")
    return [text for text in found if not text.startswith("sacgui layout")]
