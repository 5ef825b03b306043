import pytest
from django.core.management import CommandError

from decisions.models import Utility
from tariffs import storage
from tariffs.editing import files
from tariffs.models import Rate, Tariff
from tests.support import ROOT, bundled, command

pytestmark = pytest.mark.django_db
SIXTH = (files.LIBRARY / "spomasz.yaml").read_text().replace("slug: spomasz", "slug: sixth")


@pytest.fixture
def load(tmp_path):
    def run(text, encoding="utf-8"):
        (tmp_path / "t.yaml").write_bytes(text.encode(encoding))
        return command("load_tariffs", tmp_path / "t.yaml")

    return run


def test_the_library_holds_every_group():
    counts = {
        version.decision.utility.slug: version.groups.count()
        for version in Tariff.objects.exclude(decision__utility__slug="demo")
    }
    assert counts == {"energa": 16, "carbon-black": 1, "zke": 21, "spomasz": 3, "niedzica": 4, "network": 7}
    assert not Rate.objects.filter(group__tariff=bundled("zke")).exists()
    assert not Utility.objects.filter(is_sample=False).exists()


def test_loading_again_changes_nothing():
    before = Rate.history.count(), Tariff.history.count(), Utility.history.count()
    assert command("load_tariffs").count("already loaded") == 9
    assert (Rate.history.count(), Tariff.history.count(), Utility.history.count()) == before


@pytest.mark.parametrize("path", sorted(files.LIBRARY.glob("*.yaml")), ids=lambda path: path.stem)
def test_a_tariff_survives_storing_export_and_import(path):
    original = files.read(path.name, path.read_bytes())
    stored = Tariff.objects.get(name=original.tariff.name, valid_from=original.tariff.valid_from)
    again = files.read(path.name, files.export(stored).encode())
    assert again.model_dump_json() == original.model_dump_json()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1250"])
def test_a_file_arrives_as_a_draft_with_its_digits(load, encoding):
    assert "a draft" in load(SIXTH.replace("\n", "\r\n"), encoding)
    assert str(storage.read(bundled("sixth")).groups[0].rates[0].value) == "0.130"


def test_a_changed_file_becomes_the_next_version(load):
    load(SIXTH.replace("slug: sixth", "slug: spomasz").replace("0.130", "0.131"))
    draft = Tariff.objects.get(status="draft")
    assert (draft.version, draft.replaces, bundled("spomasz").status) == (2, bundled("spomasz"), "approved")


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("value: 0.130", "value: -1", r"tariff.groups.1.rates.1.value"),
        ("value: 0.130", "value: 0,130", "a comma splits a value"),
        ("unit: zł/kWh", "unit: zł/month", "C11.energy: “Active energy” is priced in"),
        ("multiplier: 2", "multiplyer: 2", "multiplyer: This key is not known"),
        ("schedule: szczyt", "schedule: inny", "unknown zone schedule"),
        ("8-11, 16-21", "8-11, 16", "not a list of hours"),
        ('nip: "999', 'nip: "998', "utility.nip: .* not a valid NIP"),
        ("code: C21", "code: C11", "already exists"),
        ("format: 1", "format: 2", "format"),
        ("format: 1", "format: 1\nformat: 1", "a key appears twice"),
        ("format: 1", "a: &a [1]\nb: *a", "aliases are not allowed"),
        ("format: 1", "format: [", "not valid YAML"),
    ],
)
def test_a_bad_file_is_refused_whole(load, old, new, cause):
    with pytest.raises(CommandError, match=f"t.yaml.*{cause}"):
        load(SIXTH.replace(old, new))
    assert not Utility.objects.filter(slug="sixth").exists()


def test_the_example_in_the_manual_loads(load):
    example = (ROOT / "docs/tariffs.md").read_text().split("```yaml\n")[1].split("```")[0]
    assert "a draft" in load(example)
