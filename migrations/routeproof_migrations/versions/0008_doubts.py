"""What puts a job's whole proof in doubt, for lists. Earlier jobs have nothing."""

import sqlalchemy as sa
from alembic import op

revision = "0008"
down_revision = "0007"


def upgrade() -> None:
    op.add_column("jobs", sa.Column("doubts", sa.Text()))
