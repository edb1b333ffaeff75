"""What the server refuses. Every request goes to the server that these tests start on loopback."""

import re
import subprocess
import sys

import httpx
import pytest
from support import engagement_with, long_csv, refusal_of

from reportgen.web.server import serve


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    root = tmp_path_factory.mktemp("guards")
    (root / "outside.html").write_text("another client")
    return engagement_with(root / "client", long_csv(paid=[[100, 200], [100]]))


@pytest.fixture(scope="module")
def client(folder, serving):
    with serving(folder) as address, httpx.Client(base_url=address, trust_env=False, timeout=60) as client:
        yield client


def origin(client):
    return f"http://127.0.0.1:{client.base_url.port}"


@pytest.mark.parametrize("path", ["/", "/state", "/wrong/state", "/wrong/", "/é/state"])
def test_the_token_is_required(client, path):
    assert client.get("state").json()["segments"]
    assert client.get(origin(client) + path).status_code == 403


@pytest.mark.parametrize(
    "headers", [{"Host": "example.test"}, {"Origin": "http://example.test"}, {"Origin": "null"}]
)
def test_another_host_or_origin_is_refused(client, headers):
    assert client.get("state", headers=headers).status_code == 403


def test_only_the_page_itself_may_save(client, folder):
    change = {"segment": "All", "bases": ["net"], "section": "paid", "path": ["latest"], "value": 1}
    body = {"file": client.get("state").json()["file"], "edits": [change]}
    for headers in ({}, {"Origin": "http://127.0.0.1:1"}):
        assert client.post("save", json=body, headers=headers).status_code == 403
    assert "latest" not in (folder / "engagement.yaml").read_text()
    own = {"Origin": origin(client)}
    assert client.post("save", json=body, headers=own).status_code == 200
    assert client.post("save", json=body, headers=own).status_code == 409
    assert client.post("save", content="{", headers=own).status_code == 400


@pytest.mark.parametrize("start", ["", "documents/", "downloads/"])
def test_no_file_is_served_by_its_path(client, folder, start):
    for path in [
        "..%2Foutside.html",
        "%2E%2E/%2E%2E/outside.html",
        "data.csv",
        f"%2F{folder.parent}/outside.html",
    ]:
        response = client.get(start + path)
        assert response.status_code == 404 and "another client" not in response.text


def test_documents_may_run_no_script(client):
    response = client.get("documents/public/statement-of-opinion.html")
    policy = response.headers["Content-Security-Policy"]
    assert "DRAFT" in response.text and "default-src 'none'" in policy and "script-src" not in policy


def test_the_command_offers_to_start_in_a_missing_folder(tmp_path):
    command = [sys.executable, "-m", "reportgen", "serve", tmp_path / "new"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            address = server.stdout.readline().strip()
            assert re.fullmatch(r"http://127\.0\.0\.1:\d+/[\w-]{32}/", address)
            assert httpx.get(f"{address}state", trust_env=False, timeout=60).json()["started"] is False
        finally:
            server.terminate()
    assert not (tmp_path / "new").exists()


def test_a_busy_port_or_a_data_file_is_explained(client, folder):
    assert "port-in-use" in refusal_of(serve, folder, port=client.base_url.port)
    assert "no-engagement" in refusal_of(serve, folder / "data.csv")


def upload(client, name, content=b"a,b", **query):
    return client.post(
        "upload", params={"name": name, **query}, content=content, headers={"Origin": origin(client)}
    )


@pytest.mark.parametrize(
    "name",
    [
        "../up.csv",
        "/up.csv",
        "..\\up.csv",
        "C:up.csv",
        "out/up.csv",
        ".up.csv",
        "NUL.csv",
        "",
        "engagement.yaml",
        "up.py",
    ],
)
def test_an_upload_with_an_unfit_name_is_refused(client, folder, name):
    before = sorted(folder.parent.rglob("*"))
    assert upload(client, name).json()["problems"][0]["code"] == "bad-name"
    assert sorted(folder.parent.rglob("*")) == before


def test_an_upload_replaces_nothing_and_obeys_the_size_limit(client, folder, monkeypatch):
    data = (folder / "data.csv").read_bytes()
    assert [upload(client, "data.csv", content).json() for content in (data, b"other")] == [
        "data.csv",
        "data-2.csv",
    ]
    assert (folder / "data.csv").read_bytes() == data
    assert upload(client, "engagement.yaml", last="").json()["problems"][0]["code"] == "exists"
    before = sorted(folder.iterdir())
    monkeypatch.setattr("reportgen.readers.limits.FILE_BYTES", 1000)
    assert upload(client, "large.csv", b"0" * 1001).json()["problems"][0]["code"] == "too-large"
    assert sorted(folder.iterdir()) == before


def test_no_cells_are_shown_from_outside_the_folder(client):
    body = {"values": {"data": [{"file": "../outside.html"}]}}
    response = client.post("findings", json=body, headers={"Origin": origin(client)})
    assert "outside-folder" in response.text and "another client" not in response.text
