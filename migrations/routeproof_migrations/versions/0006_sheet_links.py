"""The links to drivers' sheets, and when a job's routes leave if no shift says so."""

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"


def _job() -> sa.ForeignKey:
    return sa.ForeignKey("jobs.id", ondelete="CASCADE")


def upgrade() -> None:
    op.create_table(
        "sheet_links",
        sa.Column("id", sa.Text(), primary_key=True),
        sa.Column("job_id", sa.Text(), _job(), nullable=False),
        sa.Column("token", sa.Text(), nullable=False),
        sa.Column("version", sa.Text(), nullable=False),
        sa.Column("title", sa.Text(), nullable=False),
        sa.Column("units", sa.Text()),
        sa.Column("created_at", sa.Double(), nullable=False),
        sa.Column("sheet", sa.Text(), nullable=False),
    )
    op.create_index("sheet_links_by_token", "sheet_links", ["token"], unique=True)
    op.create_index("sheet_links_by_job", "sheet_links", ["job_id", "version"], unique=True)
    op.create_table(
        "departures",
        sa.Column("job_id", sa.Text(), _job(), primary_key=True),
        sa.Column("leaves_at", sa.Text(), nullable=False),
    )
