"""What commands show: tables and text, and the screens and logs they are drawn on."""
