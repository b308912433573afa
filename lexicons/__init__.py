"""Recipes that remake the sources of the shipped data. See README.md beside this file."""
