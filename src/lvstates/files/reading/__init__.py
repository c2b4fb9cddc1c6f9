"""The steps from a user's file to a community: decoding, cells, layout, labels and form."""
