"""Internal. One block post: its apparatus, its signaller, its journal and its server."""
