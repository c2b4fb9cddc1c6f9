"""Fried, Shnerb and Kessler (2017): how many alternative stable states there are."""
