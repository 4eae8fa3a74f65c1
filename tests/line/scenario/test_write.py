import tomllib

from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from msgspec import inspect as mi

from blockpost.line.scenario import limits
from blockpost.line.scenario.box import Box
from blockpost.line.scenario.convert import convert, shape, unit_of
from blockpost.line.scenario.load import loads
from blockpost.line.scenario.nord import Nord
from blockpost.line.scenario.schema import Post, Scenario, Section
from blockpost.line.scenario.write import dumps
from tests.line.scenario.sample import SCENARIO
from tests.support import fault, line, train

TEXT = st.text(st.sampled_from("aZ0 .#=[]{}\"'\\\n\r\t\0\x7fé\u2028\ufeff🚂"), max_size=6)


def values(kind):
    """Any value that the schema's annotations allow, so that a new key is covered as soon as it is added."""
    match kind:
        case mi.Metadata() if unit_of(kind):
            return st.integers(-limits.TIME_MS if kind.type.ge is None else kind.type.ge, limits.TIME_MS)
        case mi.Metadata():
            return values(kind.type)
        case mi.StructType():
            required = {field.name: values(field.type) for field in kind.fields if field.required}
            optional = {field.name: values(field.type) for field in kind.fields if not field.required}
            return st.fixed_dictionaries(required, optional=optional).map(lambda keys: kind.cls(**keys))
        case mi.UnionType():
            return st.one_of([values(each) for each in kind.types if not isinstance(each, mi.NoneType)])
        case mi.VarTupleType():
            return st.lists(values(kind.item_type), min_size=kind.min_length or 0, max_size=2).map(tuple)
        case mi.TupleType():
            return st.tuples(*map(values, kind.item_types))
        case mi.DictType():
            return st.dictionaries(TEXT, values(kind.value_type), max_size=2)
        case mi.LiteralType():
            return st.sampled_from(kind.values)
        case mi.IntType() | mi.FloatType():
            low = next(bound for bound in (kind.ge, kind.gt, -(10**9)) if bound is not None)
            high = 10**9 if kind.le is None else kind.le
            numbers = st.integers if isinstance(kind, mi.IntType) else st.floats
            return numbers(low, high).filter(lambda number: number != kind.gt)
    return {mi.StrType: TEXT, mi.BoolType: st.booleans()}[type(kind)]


def read_back(scenario):
    return convert(tomllib.loads(dumps(scenario)), Scenario)


@settings(max_examples=60, suppress_health_check=list(HealthCheck))
@given(values(shape(Scenario)))
def test_any_scenario_reads_back_exactly(scenario):
    assert read_back(scenario) == (scenario, [])


@settings(max_examples=60, suppress_health_check=list(HealthCheck))
@given(values(shape(Box)), values(shape(Nord)))
def test_nested_tables_stay_with_their_own_post_and_section(box, nord):
    scenario = Scenario(
        posts=(Post(id="A", km=0, box=box), Post(id="B", km=1), Post(id="C", km=2, box=Box())),
        sections=(Section(from_="A", to="B", nord=nord), Section(from_="B", to="C")),
    )

    assert read_back(scenario) == (scenario, [])


def test_implied_posts_are_not_implied_again():
    items = (train("1", "A", "B", "06:00"), fault("apparatus", "06:00", section=("A", "B")))
    written = line("nord-automatic", "AB", *items, km=9, section={"nord": Nord(processes="panel")})
    loaded = loads(dumps(written))

    assert len(loaded.posts) > 2
    assert loads(dumps(loaded)) == loaded


def test_a_written_file_is_as_a_person_would_write_it():
    text = SCENARIO.replace('to = "WAA"\n', 'to = "WAA"\nsystem = "sncb-telephone"\n')
    text = text.replace('to = "EEK"\n', 'to = "EEK"\nsystem = "sncb-telephone"\n', 1)
    text += 'stops = [{ at = "WAA", dwell = "2m" }]\n'

    assert dumps(loads(text)) == text
