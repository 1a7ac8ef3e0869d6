"""One function for each dataset of `sources.DATASETS`, whose arguments are that dataset's files.

A user's file comes before the publisher's, and the publisher's before the bundled stand-in.
"""
