"""Which jobs plan one day again, so that drivers' links can follow the latest plan."""

import sqlalchemy as sa
from alembic import op

revision = "0009"
down_revision = "0008"


def upgrade() -> None:
    job = sa.ForeignKey("jobs.id", ondelete="CASCADE")
    op.create_table(
        "take_overs",
        sa.Column("job_id", sa.Text(), job, primary_key=True),
        sa.Column("first_id", sa.Text(), nullable=False),
        sa.Column("created_at", sa.Double(), nullable=False),
    )
    op.create_index("take_overs_by_first", "take_overs", ["first_id"])
    # A job may inherit two links to one sheet.
    op.drop_index("sheet_links_by_job", "sheet_links")
    op.create_index("sheet_links_by_job", "sheet_links", ["job_id"])
