"""A call's arguments by name, and the formula in those names that a reader would work it from."""

from tablegen.formula.lower import arguments
from tablegen.formula.parse import Node, parse
from tablegen.formula.rewrite import operand, replaced, written
from tablegen.interest import FUNCTIONS

_TIMING = "(1+rate*type)"
_PAYMENT = "PMT(rate,nper,pv,fv,type)"
_SPREADSHEET = {
    "PV": f"-(pmt*{_TIMING}*a(nper,rate)+fv*v(rate)^nper)",
    "FV": f"-(pmt*{_TIMING}*s(nper,rate)+pv*(1+rate)^nper)",
    "PMT": f"-(pv+fv*v(rate)^nper)/(a(nper,rate)*{_TIMING})",
    "NPER": f"ln((pmt*{_TIMING}-fv*rate)/(pmt*{_TIMING}+pv*rate))/ln(1+rate)",
    "IPMT": f"rate*FV(rate,per-1,{_PAYMENT},pv,type)/{_TIMING}",
    "PPMT": f"{_PAYMENT}-IPMT(rate,per,nper,pv,fv,type)",
    "CUMIPMT": "(end-start+1)*PMT(rate,nper,pv,0,type)-CUMPRINC(rate,nper,pv,start,end,type)",
    "CUMPRINC": "PPMT(rate,start,nper,pv,0,type)*s(end-start+1,rate)",
    "EFFECT": "(1+rate/npery)^npery-1",
    "NOMINAL": "npery*((1+rate)^(1/npery)-1)",
    "PDURATION": "ln(fv/pv)/ln(1+rate)",
    "RRI": "(fv/pv)^(1/nper)-1",
}
# With the accumulation function at the times t and n.
_NOT_COMPOUND = {
    "a_discounted": "sum(1/{t}, t, 1, n)",
    "s_discounted": "{n}*sum(1/{t}, t, 1, n)",
    "s_accumulated": "sum({t}, t, 0, n-1)",
    "a_accumulated": "sum({t}, t, 0, n-1)/{n}",
}


def defined(call: Node) -> tuple[dict[str, Node], str]:
    name, function = call.text, FUNCTIONS[call.text]
    if "amounts" in function.parameters:
        rate, *amounts = call.children
        given = {f"c{time}": x for time, x in enumerate(amounts, 1)}
        return {"rate": rate, **given}, "+".join(f"{x}/(1+rate)^{x[1:]}" for x in given)
    if "stretches" in function.parameters:
        count = len(call.children) // 2
        names = [f"{letter}{k}" for k in range(1, count + 1) for letter in "ni"]
        return dict(zip(names, call.children, strict=True)), _stretched(name, count)
    given = arguments(call, function)
    if name in _NOT_COMPOUND:
        body = given.get("acc", parse("1+i*t").tree)
        at = {x: written(operand(replaced(body, {"t": Node("name", x)}))) for x in "tn"}
        return given, _NOT_COMPOUND[name].format(**at)
    return given, _SPREADSHEET.get(name, function.definition)


def _stretched(name: str, count: int) -> str:
    """Each stretch's annuity, moved across the earlier stretches or the later ones."""
    annuity, _, basis = name.split("_")
    is_present = annuity.startswith("a")
    terms = []
    for k in range(1, count + 1):
        factors = [f"{annuity}(n{k},i{k})"]
        for other in range(1, k) if is_present else range(k + 1, count + 1):
            rate = f"i{other if basis == 'period' else k}"
            factors.append(f"(1+{rate})^{'-' if is_present else ''}n{other}")
        terms.append("*".join(factors))
    return "+".join(terms)
