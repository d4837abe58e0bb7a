import subprocess
import sys

from tests.service.desk import LINE

# Left out: positive_data_acceptance. No schema can say that ids are unique, or a fleet too small.
CHECKS = (
    "not_a_server_error,status_code_conformance,content_type_conformance,"
    "response_headers_conformance,response_schema_conformance,unsupported_method,"
    "use_after_free,ensure_resource_availability,ignored_auth"
)

# No worker runs here, so results are read from a job that has been solved beforehand.
CONFIG = """
[[operations]]
include-tag = "Results"
parameters = {{ job_id = "{job_id}" }}
"""


def test_schemathesis_finds_no_server_error_and_no_breach(api, desk, tmp_path):
    job_id = api.submit(LINE)
    desk.solve_next()
    (tmp_path / "schemathesis.toml").write_text(CONFIG.format(job_id=job_id))
    command = [sys.executable, "-m", "schemathesis.cli", "run", f"{api.root}/openapi.json"]
    command += [f"--checks={CHECKS}", "--seed=1", "--max-examples=10", "--no-color"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert run.returncode == 0, run.stdout[-8000:] + run.stderr[-2000:]
