import pytest

import sacgui
from sacgui.formats import markup
from sacgui.formats.files import loads
from sacgui.model.errors import InputError

CHAIN = """<instance format="XCSP3" type="CSP">
<variables><array id="x" size="[3]"> 0 1 </array></variables>
<constraints><slide><list collect="2"> x[] </list><intension>ne(%0,%1)</intension></slide>
</constraints></instance>"""
CIRCULAR = '<!ATTLIST slide circular CDATA "true">'


@pytest.fixture(autouse=True)
def _a_dtd_in_the_current_folder(tmp_path, monkeypatch):
    (tmp_path / "a.dtd").write_text(f'{CIRCULAR}<!ENTITY zero "0">')
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    "prolog",
    [
        '<!DOCTYPE instance SYSTEM "a.dtd">',
        "<!-- <!DOCTYPE x> --><?pi ?>\n<!DOCTYPE instance\nPUBLIC '-//X//Y'\n'a.dtd' [ ]>",
        '<!DOCTYPE instance SYSTEM "a.dtd"[<!-- it\'s ] <!ENTITY n "3"> %x; -->]>',
        '<!DOCTYPE instance SYSTEM "unknown-scheme:a b.dtd">',
        '<!DOCTYPE instance [<!NOTATION n SYSTEM "<!ENTITY %"><!ATTLIST array id ID #REQUIRED>]>',
        '<!DOCTYPE instance><!-- <!ENTITY n "3"> -->',
    ],
)
def test_a_doctype_that_changes_nothing(prolog):
    network = loads(prolog + CHAIN)
    assert network == loads(CHAIN)
    assert network.constraints[0].line == 3 + prolog.count("\n")
    assert markup.parse((prolog + CHAIN).encode(), verbatim=True)[1][0].get("circular") is None


def test_the_defaults_in_the_file_itself_count():
    network = loads(f'<!DOCTYPE instance SYSTEM "absent.dtd" [{CIRCULAR}]>{CHAIN}')
    assert network == loads(CHAIN.replace("<slide>", '<slide circular="true">')) != loads(CHAIN)
    with pytest.raises(InputError, match="the attribute odd"):
        loads(f'<!DOCTYPE instance [<!ATTLIST slide odd CDATA "1">]>{CHAIN}')


@pytest.mark.parametrize("doctype", ["", "<!DOCTYPE instance>", '<!DOCTYPE a SYSTEM "a.dtd">'])
@pytest.mark.parametrize("change", [("[3]", "[3&zero;]"), ("0 1", "0 1&zero;")])
def test_an_entity_is_refused_wherever_it_stands(doctype, change):
    with pytest.raises(InputError, match=r"line 2: XML entities are not supported.*&zero;"):
        loads(doctype + CHAIN.replace(*change))


@pytest.mark.parametrize("subset", ['<!ENTITY % p SYSTEM "a.dtd"> %p;', "%p;"])
def test_a_dtd_cannot_come_in_through_an_entity(subset):
    with pytest.raises(InputError, match="line 2: XML entities"):
        loads(f"<!DOCTYPE instance [\n{subset}]>{CHAIN}")


def test_verbatim_keeps_what_has_no_meaning():
    data = b'<!DOCTYPE a SYSTEM "a.dtd"><a xmlns="urn:a"><!--c--><?pi?><b/></a>'
    root = markup.parse(data, verbatim=True)
    assert (len(root), root[2].tag) == (3, "{urn:a}b")
    assert root.getroottree().docinfo.system_url == "a.dtd"


@pytest.mark.parametrize("gap", [65_526, 65_529, 65_533, 140_000])
def test_lines_are_right_in_a_long_file(gap):
    start = '<!DOCTYPE a [<!ATTLIST b n CDATA "x"><!-- <b> -->]>\n<a>'
    rest = """<b/><!-- <b>
    --><b n='>'>

    <![CDATA[ <b> ]]></b><?pi <b> ?><b
    n="1"><b/>

    </b><b/>
    </a>"""

    def lines(text):
        return [markup.line_of(element) for element in markup.parse(text.encode()).iter("b")]

    assert lines(start + rest) == [2, 3, 6, 6, 8]
    assert lines(start + "\n" * gap + rest) == [line + gap for line in (2, 3, 6, 6, 8)]


def test_an_error_far_down_names_its_line():
    text = CHAIN.replace("<constraints>", "<constraints>" + "\n" * 70_000 + "<odd>\n\n\n</odd>")
    with pytest.raises(sacgui.InputError, match="line 70003: the constraint <odd>"):
        loads(text)
