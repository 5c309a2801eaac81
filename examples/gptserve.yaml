# Served along with the tools in this folder, as `search` and `fetch`.
knowledge: ./handbook
