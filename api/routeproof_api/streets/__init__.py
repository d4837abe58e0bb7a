"""The streets under the routes: a map file is cut into tiles once, and the page paints them."""
