import json
import math
import os
import time
from itertools import product

import pandas as pd
import pytest

from nordagri import InputError
from nordagri.statistics import StatBank, StatBankError, transport
from nordagri.statistics import statbank as client

HARVEST = pd.DataFrame(
    [
        ("010000", "2017", 1.234),
        ("010000", "2018", 0.0),
        ("NA", "2017", math.nan),
        ("NA", "2018", -22.866),
    ],
    columns=["AFGRØDE", "Tid", "value"],
)


@pytest.fixture
def server(statbank):
    labels = {"AFGRØDE": {"010000": "Vårbyg; i alt", "NA": "Hvede"}}
    statbank.add("HST77", HARVEST, labels=labels, unit="mio. kg", text="Høst")
    return statbank


@pytest.fixture
def waits(monkeypatch):
    """The pauses between attempts, noted and not waited out."""
    noted = []
    monkeypatch.setattr(transport, "sleep", noted.append)
    return noted


def assert_harvest(frame):
    pd.testing.assert_frame_equal(frame[list(HARVEST)], HARVEST)


def posts(server):
    return [body for _, body in server.requests if body]


@pytest.mark.parametrize("language", ["en", "da"])
def test_whole_table_with_codes_and_labels(server, language):
    frame = StatBank(language=language).data("hst77")
    assert list(frame) == ["AFGRØDE", "AFGRØDE_label", "Tid", "value"]
    assert_harvest(frame)
    assert frame["AFGRØDE_label"].tolist() == ["Vårbyg; i alt"] * 2 + ["Hvede"] * 2
    assert frame.attrs == {"title": "Høst", "unit": "mio. kg", "updated": "2025-01-01T08:00:00"}


def test_selection_is_sent_as_codes(server):
    frame = StatBank().data("HST77", {"afgrøde": "na", "TID": range(2018, 2019)})
    assert frame[["AFGRØDE", "Tid", "value"]].to_numpy().tolist() == [["NA", "2018", -22.866]]
    assert posts(server) == [
        {
            "table": "HST77",
            "format": "CSV",
            "lang": "en",
            "valuePresentation": "Code",
            "variables": [
                {"code": "AFGRØDE", "values": ["NA"]},
                {"code": "Tid", "values": ["2018"]},
            ],
        }
    ]


def test_nothing_is_requested_until_asked(server):
    bank = StatBank()
    assert not server.requests
    assert bank.info("HST77").variables["Tid"].is_time
    assert [path for path, _ in server.requests] == ["/v1/tableinfo/HST77?format=JSON&lang=en"]


@pytest.mark.parametrize(
    ("selection", "message"),
    [
        ({"AFGRODE": "NA"}, "did you mean 'AFGRØDE'"),
        ({"AFGRØDE": 10000}, "did you mean '010000'"),
        ({"AFGRØDE": "Hvede"}, "select it by its code, NA"),
        ({"Tid": [2016]}, "runs from 2017 to 2018"),
        ({"Tid": []}, "nothing is selected of Tid"),
    ],
)
def test_bad_selection_is_refused_before_any_data_request(server, selection, message):
    with pytest.raises(InputError, match=message):
        StatBank().data("HST77", selection)
    assert not posts(server)


@pytest.mark.parametrize("table", ["../data", "HST77?format=x", "HST 77", ""])
def test_table_code_cannot_change_the_path(server, table):
    with pytest.raises(InputError, match="not the code of a StatBank table"):
        StatBank().info(table)
    assert not server.requests


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"url": "statbank"}, "must be an http"),
        ({"url": ""}, "must be an http"),
        ({"language": "no"}, "'en' or 'da'"),
        ({"timeout": 0}, "timeout must be"),
        ({"retries": -1}, "retries must be"),
    ],
)
def test_bad_settings(server, options, message):
    with pytest.raises(InputError, match=message):
        StatBank(**options)


def test_bulk_gives_the_same_table_with_suppressed_rows_restored(server, monkeypatch):
    monkeypatch.setattr(client, "CSV_CELLS", 5)
    assert_harvest(StatBank().data("HST77"))
    assert posts(server)[0]["format"] == "BULK"


def test_bulk_rows_suppressed_as_missing_stay_missing(server, monkeypatch):
    monkeypatch.setattr(client, "CSV_CELLS", 5)
    server.add("HST77", HARVEST, suppressedDataValue="..")
    assert_harvest(StatBank().data("HST77"))


def test_request_past_the_servers_cell_limit_goes_as_bulk(statbank):
    # Ten variables make eleven cells a row, so 91,125 rows pass the million.
    axes = [range(45), range(45), range(45), *[["x"]] * 7]
    statbank.add("BIG", pd.DataFrame(product(*axes), columns=list("ABCDEFGHIJ")).assign(value=0.0))
    statbank.tables["BIG"][1]["1", "2", "3", *"xxxxxxx"] = 7.0
    values = StatBank().data("BIG")["value"]
    assert posts(statbank)[0]["format"] == "BULK"
    assert (len(values), values.sum(), values[45 * 45 + 2 * 45 + 3]) == (91_125, 7, 7)


def test_a_lower_limit_on_the_server_also_leads_to_bulk(server):
    server.cell_limit = 5
    assert_harvest(StatBank().data("HST77"))
    assert [body["format"] for body in posts(server)] == ["CSV", "BULK"]
    assert_harvest(StatBank().data("HST77"))
    assert len(posts(server)) == 2


def test_selection_past_our_limit_is_refused_unsent(statbank):
    statbank.add("HUGE", pd.DataFrame({name: range(200) for name in "ABC"}).assign(value=1.0))
    with pytest.raises(InputError, match="limit is 5,000,000 values"):
        StatBank().data("HUGE")
    assert not posts(statbank)


def test_servers_own_message_is_shown_and_not_retried(server):
    with pytest.raises(StatBankError, match="The table HST7 was not found") as caught:
        StatBank().data("HST7")
    assert (caught.value.code, len(server.requests)) == ("EXTRACT-NOTFOUND", 1)


def test_passing_faults_are_retried_with_longer_waits(server, waits):
    server.script = [
        lambda reply: reply.send(b"", 503),
        lambda reply: None,
        lambda reply: reply.send(b"", 429, Retry_After=86400),
    ]
    assert_harvest(StatBank().data("HST77"))
    assert waits == [0.5, 1.0, 30.0]


def test_retries_are_bounded(server, waits):
    server.script = [lambda reply: reply.send(b"<html>", 500)] * 9
    with pytest.raises(StatBankError, match="in 3 attempts: HTTP 500"):
        StatBank(retries=2).info("HST77")
    assert len(server.requests) == 3


def test_silent_server_times_out(server):
    server.script = [lambda reply: time.sleep(1)]
    with pytest.raises(StatBankError, match=r"timed out after 0\.05 s"):
        StatBank(timeout=0.05, retries=0).info("HST77")


def test_endless_reply_times_out(server, monkeypatch):
    def trickle(reply):
        reply.send(b"", Content_Length=10**6)
        for _ in range(1000):
            reply.wfile.write(b" ")
            time.sleep(0.01)

    monkeypatch.setattr(transport, "_TIMEOUTS_A_REPLY", 0.02)
    server.script = [trickle]
    with pytest.raises(StatBankError, match=r"took over 0\.1 s"):
        StatBank(timeout=5, retries=0).info("HST77")


def test_oversized_reply_is_refused_by_its_declared_length(server):
    server.script = [lambda reply: reply.send(b"", Content_Length=2**30)]
    with pytest.raises(InputError, match="limit is 256 MB"):
        StatBank().info("HST77")


def test_redirect_is_reported_and_not_followed(server):
    server.script = [lambda reply: reply.send(b"", 302, Location=f"{server.url}/elsewhere")]
    with pytest.raises(StatBankError, match=r"has moved to .*elsewhere"):
        StatBank().info("HST77")
    assert len(server.requests) == 1


HEAD = "AFGRØDE;TID;INDHOLD\r\n".encode()


@pytest.mark.parametrize("framing", ["length", "chunks"])
def test_bulk_cut_at_a_line_end_is_not_filled_with_zeros(server, monkeypatch, waits, framing):
    def cut(reply):
        if framing == "length":
            return reply.send(HEAD, Content_Length=999)
        return reply.send(b"%x\r\n%s\r\n" % (len(HEAD), HEAD), Transfer_Encoding="chunked")

    monkeypatch.setattr(client, "CSV_CELLS", 5)
    server.script = [None, cut]
    assert_harvest(StatBank().data("HST77"))
    assert len(posts(server)) == 2


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"<html>Log in to the network</html>\n", "expected the columns"),
        (b"", "empty"),
        (HEAD + b"NA;2017;1\r\n", "1 of the 2 values came"),
        (HEAD + b"NA;2017;1\r\nNA;2018;2", "cut short"),
        (HEAD + b"NA;2017;1\r\nNA;2017;2\r\n", "occurs twice"),
        (HEAD + b"NA;2017;1\r\nNO;2018;2\r\n", "'NO' was not asked for"),
        (HEAD + b"NA;2017;1\r\nNA;2018;x\r\n", "row 3: 'x' is not a number"),
    ],
)
def test_faulty_reply_is_refused_and_not_cached(server, content, message):
    server.script = [None, lambda reply: reply.send(content)]
    with pytest.raises(StatBankError, match=message):
        StatBank().data("HST77", {"AFGRØDE": "NA"})
    assert StatBank().data("HST77", {"AFGRØDE": "NA"})["value"][1] == -22.866


@pytest.mark.parametrize("content", [b"<html>", [], {"id": "HST77"}, {"variables": [1]}])
def test_faulty_description(server, content):
    server.script = [lambda reply: reply.send(content)]
    with pytest.raises(StatBankError, match="does not describe HST77"):
        StatBank().info("HST77")


def test_cache_serves_a_repeat_and_refresh_passes_it(server):
    StatBank().data("HST77")
    server.add("HST77", HARVEST.assign(value=5.0))
    assert_harvest(StatBank().data("HST77"))
    assert len(server.requests) == 2
    assert set(StatBank().data("HST77", refresh=True)["value"]) == {5.0}


def age(folder):
    for file in folder.iterdir():
        os.utime(file, (1e9, 1e9))


def test_cached_values_last_until_the_table_is_updated(server, tmp_path):
    bank = StatBank(cache=tmp_path / "Søren Å")
    bank.data("HST77")
    age(tmp_path / "Søren Å")
    bank.data("HST77")
    assert (len(server.requests), len(posts(server))) == (3, 1)
    age(tmp_path / "Søren Å")
    server.add("HST77", HARVEST.assign(value=5.0), updated="2026-01-01T08:00:00")
    assert set(bank.data("HST77")["value"]) == {5.0}


def test_old_cache_serves_with_a_warning_when_the_server_is_down(server, tmp_path):
    bank = StatBank(cache=tmp_path / "cache", retries=0)
    bank.data("HST77")
    age(tmp_path / "cache")
    server.script = [lambda reply: reply.send(b"", 503)]
    with pytest.warns(UserWarning, match="using the cached description"):
        assert_harvest(bank.data("HST77"))


def test_damaged_cache_is_fetched_again(server, tmp_path):
    bank = StatBank(cache=tmp_path / "cache")
    bank.data("HST77")
    for file in (tmp_path / "cache").iterdir():
        file.write_bytes(file.read_bytes().replace(b"1.234", b"9.234"))
    assert_harvest(bank.data("HST77"))


def test_unwritable_cache_only_warns(server, tmp_path):
    (tmp_path / "file").touch()
    with pytest.warns(UserWarning, match="cannot write the cache"):
        assert_harvest(StatBank(cache=tmp_path / "file").data("HST77"))


def test_cache_can_be_turned_off(server, tmp_path):
    StatBank(cache=False).data("HST77")
    assert not list(tmp_path.iterdir())


def test_progress_runs_forward_to_the_end(server):
    calls = []
    StatBank(progress=lambda *call: calls.append(call)).data("HST77")
    steps = [done for done, _, _ in calls]
    assert steps == sorted(steps)
    assert calls[-1] == (3, 3, "HST77")
    assert any(label.endswith("MB") for _, _, label in calls)


def test_recorded_description_and_values_of_joek1(statbank, reference):
    folder = reference / "statistics-files"
    described = json.loads((folder / "dk_api_JOEK1_tableinfo.json").read_bytes())
    values = json.loads((folder / "dk_api_JOEK1_jsonstat.json").read_bytes())["dataset"]["value"]
    keys = [("010000", "00", year) for year in ("2022", "2023", "2024")]
    statbank.tables["JOEK1"] = (described, dict(zip(keys, values, strict=True)))
    info = StatBank().info("JOEK1")
    assert (info.unit, info.suppressed) == ("m DKK", "0")
    assert list(info.variables) == ["PRODUKT", "PRISENHED", "Tid"]
    assert "replaces LBFI1" in info.footnote
    frame = StatBank().data("JOEK1", {"PRODUKT": "010000", "PRISENHED": "00"})
    assert frame["value"].tolist() == values
    assert set(frame["PRODUKT_label"]) == {"4.1 Cereals (including seeds)"}


def test_recorded_csv_reply(statbank, reference):
    recorded = (reference / "statistics-files" / "dk_api_STRAF42.csv").read_bytes()
    statbank.add("STRAF42", pd.DataFrame({"HERKOMST1": ["Total"], "Tid": 2023, "value": 0}))
    statbank.script = [None, lambda reply: reply.send(recorded)]
    assert StatBank().data("STRAF42")["value"].tolist() == [233454]
