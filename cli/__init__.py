"""Commands. Each calls one public function."""
