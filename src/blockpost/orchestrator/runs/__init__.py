"""What a run leaves behind: its verdict, its folder, JUnit XML and the story told in the terminal."""
