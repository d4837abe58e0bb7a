"""The Celery worker that supervises solves."""
