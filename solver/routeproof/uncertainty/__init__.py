"""Uncertain demand and travel times: chance constraints, sampling and reliability."""
