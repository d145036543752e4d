from lint.bench import lint

INLINE = '<classes><memberOf key="model.hiLike"/></classes>'


def own(ident, content, classes=""):
    inner = f"<desc>Ours.</desc>{classes}<content>{content}</content>"
    return f'<elementSpec ident="{ident}" ns="urn:x" mode="add">{inner}</elementSpec>'


def said(folder, specs, rule):
    (finding,) = (each for each in lint(folder, specs) if each.rule == rule)
    return finding.message


def test_an_element_that_a_wildcard_admits_can_occur_but_is_not_checked(tmp_path):
    ship = own("ship", "<empty/>")
    assert "No document can contain <ship>" in said(tmp_path, ship, "unreachable-element")
    message = said(tmp_path, ship + own("hold", "<anyElement/>", INLINE), "unreachable-element")
    assert "is not checked there" in message
    assert "No document" not in message


def test_an_optional_class_is_not_blamed(tmp_path):
    classes = '<classRef key="model.persStateLike" minOccurs="0"/><classRef key="model.placeStateLike"/>'
    message = said(tmp_path, own("hold", f"<sequence>{classes}</sequence>", INLINE), "unsatisfiable-element")
    assert "a member of model.placeStateLike," in message
