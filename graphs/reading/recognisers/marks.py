"""Files that say what they are, near their start."""

import re

from ..formats import declared

_FAILED_DOWNLOADS = {
    rb"(<\?xml[^>]*>\s*)?(<!--.*?-->\s*)*<(!doctype html|html|head|body)": "a saved web page, so the download failed",
    rb"version https://git-lfs": "a Git LFS pointer, so the download failed. Fetch it with `git lfs pull`",
    rb"(40\d: [a-z]|not found\s*$|<\?xml[^>]*>\s*<error)": "a server's error message, so the download failed",
}
_MARKS = {
    "mtx": declared.MTX_BANNER,
    "konect": declared.KONECT_BANNER,
    "dimacs": declared.DIMACS_PROBLEM,
    "graphml": re.compile(rb"<(\w+:)?graphml\b"),
    "gexf": re.compile(rb"<(\w+:)?gexf\b"),
    "dot": re.compile(
        rb'\A(\s|//[^\n]*|#[^\n]*|/\*.*?\*/)*+(strict\s+)?(di)?graph\b\s*("[^"]*"|[^\s{\[]+)?\s*\{(?![\'}])',
        re.IGNORECASE | re.DOTALL,
    ),
    "gml": re.compile(rb"^\s*graph\s*\[", re.MULTILINE),
    "pajek": re.compile(rb"^[ \t]*\*vertices[ \t]+\d", re.IGNORECASE | re.MULTILINE),
    "graph6": re.compile(rb"\A>>(graph|sparse)6<<"),
}
# Formats that are not read, by how they start after any comments.
_RARE = {
    rb"(c\b[^\n]*\n)*+p +(w?cnf|hs|htd) +\d+ +\d+": "a DIMACS or PACE file of clauses or sets",
    rb"(\{\s*[\"']|\[\s*[\[{(])": "JSON",
    rb"<(\?xml|graph\b)": "XML, but neither GraphML nor GEXF",
    rb"dl[\s,]+(n|nr|nm|format)\s*=?\s*\w+[\s,]+(n[cm]?\s*=|format|labels|data)": "a UCINET DL file",
    rb"\*node data": "a NetDraw VNA file",
    rb"nodedef>": "a GUESS GDF file",
    rb"leda\.graph": "a LEDA file",
    rb"@nodes\s": "a LEMON file",
    rb"\(tlp\s": "a Tulip file",
    rb"(33d32945|section +(graph|comment)\s*\n)": "a SteinLib STP file",
    rb"name\s*:.*\ndimension\s*:": "a TSPLIB file",
    rb"(weighted)?adjacencygraph\s": "a Ligra file",
    rb"(\d+( +[^\d\s][^\n]*)?\n)++# *\n\d+ +\d": "a Trivial Graph Format file",
    rb"([^\s{]+ 0\n)*+[^\s{]+ \d+\n[^\s{]+ \{": "NetworkX's multiline adjacency list",
    rb"([^\n]*\n){2}[rcpi][suhzr]a +\d+ +\d+ +\d+": "a Harwell-Boeing file",
}
_RARE_SUFFIXES = {
    ".lgl": "an LGL file",
    ".tgf": "a Trivial Graph Format file",
    ".hgr": "a hypergraph",
    ".d6": "digraph6",
}
_RARE_BINARY = {
    b"MATLAB 5": "a MATLAB file",
    b"MATLAB 7": "a MATLAB file",
    b"\x89HDF": "an HDF5 file",
    b"\x93NUMPY": "a NumPy array",
    b"PAR1\x15": "a Parquet file",
    b"\x80\x04\x95": "a pickle",
    b"\x80\x05\x95": "a pickle",
    b"\xd0\xcf\x11\xe0": "a spreadsheet or a document",
}
_COMMENTS = re.compile(rb"(\s*[#%][^\n]*\n)*+\s*")


def marked_format(head: bytes) -> str | None:
    return next((format for format, mark in _MARKS.items() if mark.search(head)), None)


def refuse_failed_download(head: bytes) -> None:
    for pattern, what in _FAILED_DOWNLOADS.items():
        if re.match(pattern, head, re.IGNORECASE | re.DOTALL):
            raise ValueError(f"this is {what}")


def refuse_rare_text(head: bytes, suffixes: list[str]) -> None:
    content = _COMMENTS.sub(b"", head, count=1)
    for pattern, what in _RARE.items():
        if re.match(pattern, content, re.IGNORECASE | re.DOTALL):
            raise _not_read(what)
    for suffix, what in _RARE_SUFFIXES.items():
        if suffix in suffixes:
            raise _not_read(what)


def refuse_rare_binary(data: bytes) -> None:
    for mark, what in _RARE_BINARY.items():
        if data.startswith(mark):
            raise _not_read(what)


def _not_read(what: str) -> ValueError:
    return ValueError(f"this is {what}, which is not read. Export it as GraphML or an edge list, or load it in Python")
