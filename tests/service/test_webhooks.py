import base64
import hashlib
import hmac
import json

import pytest

from routeproof.errors import InputError
from routeproof_api import webhooks
from routeproof_store.settings import Settings
from tests.service.conftest import sqlite_only
from tests.service.desk import LINE
from tests.support.receiver import Receiver
from tests.support.servers import wait_for

KEY = b"a secret of twenty-four."
HOOKS = {
    "webhook_hosts": "127.0.0.1",
    "webhook_secret": "whsec_" + base64.b64encode(KEY).decode(),
    "webhook_retry_seconds": 1e-6,
}


def settled(api, job_id):
    def webhook_if_settled():
        webhook = api.job(job_id)["webhook"]
        return webhook["state"] in ("delivered", "failed") and webhook

    return wait_for(webhook_if_settled, "the webhook")


def test_a_webhook_is_signed_and_tried_until_it_is_accepted(start_api, desk):
    with Receiver(500, 307) as receiver:
        api = start_api(**HOOKS)
        job = api.post("/jobs", json={"instance": LINE, "webhook_url": receiver.url}).json()
        assert job["webhook"]["state"] == "waiting"
        desk.solve_next()
        assert settled(api, job["id"]) == {"url": receiver.url, "state": "delivered", "attempts": 3}
    assert [call.path for call in receiver.calls] == ["/hook"] * 3
    assert len({(call.headers["webhook-id"], call.body) for call in receiver.calls}) == 1
    headers, body = receiver.calls[-1].headers, receiver.calls[-1].body
    signed = f"{headers['webhook-id']}.{headers['webhook-timestamp']}.".encode() + body
    digest = hmac.new(KEY, signed, hashlib.sha256).digest()
    assert headers["webhook-signature"] == "v1," + base64.b64encode(digest).decode()
    message = json.loads(body)
    assert (message["type"], message["data"]["objective"]) == ("job.finished", 8)


@sqlite_only
def test_a_receiver_that_never_accepts_is_given_up_on(start_api, desk):
    with Receiver(*[503] * 20) as receiver:
        api = start_api(**HOOKS)
        job_id = api.stop(desk.submit(webhook_url=receiver.url))["id"]
        assert settled(api, job_id)["state"] == "failed"
    assert len(receiver.calls) == 10


@sqlite_only
def test_a_host_that_is_not_listed_is_never_called(api, desk):
    with Receiver() as receiver:
        refusal = api.post("/jobs", json={"instance": LINE, "webhook_url": receiver.url}).json()
        assert (refusal["status"], refusal["field"]) == (422, "webhook_url")
        listed_at_the_time = desk.submit(webhook_url=receiver.url)
        assert settled(api, api.stop(listed_at_the_time)["id"])["state"] == "failed"
    assert receiver.calls == []


def test_addresses_are_judged_by_their_text_alone():
    settings = Settings(webhook_hosts="Hooks.test, erp.test:443, [::1]:9", webhook_secret="s")
    for url in ("http://hooks.test:81/a?b", "https://ERP.test/", "http://[::1]:9/"):
        assert webhooks.checked_url(url, settings) == url
    for url in (
        "http://erp.test/",
        "http://hooks.test.other.test/",
        "http://sub.hooks.test/",
        "http://hooks.test@other.test/",
        "http://user@hooks.test/",
        "http://other.test/#hooks.test",
        "http://hooks.test:99999/",
        "http://hooks.test/\r\nX: y",
        "ftp://hooks.test/",
        "hooks.test",
        "",
    ):
        with pytest.raises(InputError, match="webhook_url"):
            webhooks.checked_url(url, settings)
