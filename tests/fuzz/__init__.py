"""Seeded fuzzers for the readers. From the project's folder: python -m tests.fuzz latex --seconds 600"""
