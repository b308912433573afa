"""Remakes the models of names: python -m lexicons.recipe.names"""
