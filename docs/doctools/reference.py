"""Write the generated reference. With --check, only say whether the pages in the repository are up to date."""

import sys

from . import ROOT, api_page, catalogue_pages, commands_page


def main() -> None:
    pages = {commands_page.PAGE: commands_page.page(), api_page.PAGE: api_page.page(), **catalogue_pages.pages()}
    changed = [path for path, text in pages.items() if not path.exists() or path.read_text("utf-8") != text]
    left_over = [path for path in catalogue_pages.FOLDER.glob("*.md") if path not in pages]

    if "--check" in sys.argv and (changed or left_over):
        names = ", ".join(str(path.relative_to(ROOT)) for path in changed + left_over)
        sys.exit(f"The source has changed. Run `make reference` to update {names}.")
    for path in changed:
        path.write_text(pages[path], "utf-8")
    for path in left_over:
        path.unlink()


if __name__ == "__main__":
    main()
