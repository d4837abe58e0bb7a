"""The unit of a job's objective, for lists. Earlier jobs have none."""

import sqlalchemy as sa
from alembic import op

revision = "0007"
down_revision = "0006"


def upgrade() -> None:
    op.add_column("jobs", sa.Column("objective_unit", sa.Text()))
