"""The geocoder's cached answers, and its rate limit."""

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"


def upgrade() -> None:
    op.create_table(
        "geocoder_answers",
        sa.Column("key", sa.Text(), primary_key=True),
        sa.Column("answer", sa.Text(), nullable=False),
        sa.Column("expires_at", sa.Double(), nullable=False),
    )
    op.create_index("geocoder_answers_by_expiry", "geocoder_answers", ["expires_at"])
    op.create_table(
        "geocoder_turns",
        sa.Column("id", sa.Integer(), primary_key=True, autoincrement=False),
        sa.Column("next_at", sa.Double(), nullable=False),
        sa.Column("paused", sa.Boolean(), nullable=False),
    )
