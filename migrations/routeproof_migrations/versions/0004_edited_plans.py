"""The plan that a job keeps as it was edited by hand."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    job = sa.ForeignKey("jobs.id", ondelete="CASCADE")
    op.create_table(
        "edits",
        sa.Column("job_id", sa.Text(), job, primary_key=True, nullable=False),
        sa.Column("saved_at", sa.Double(), nullable=False),
        sa.Column("routes", sa.Text(), nullable=False),
    )
