"""The methods of five papers, as published. Each module reads beside its paper, whose sections it cites."""
