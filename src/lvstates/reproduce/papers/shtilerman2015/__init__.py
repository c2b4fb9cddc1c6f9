"""Shtilerman, Kessler and Shnerb (2015): the structure that evolution gives a community."""
