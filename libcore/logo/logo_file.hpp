#pragma once

#include "maxima/logos_and_labels.hpp"

// Logos as picture files.

namespace shopwire::maxima {

constexpr std::size_t max_picture_size = std::size_t{8} << 20;

/// A BMP, PNG or JPEG file as rows for the scale. A larger picture is scaled down, and a smaller one centred. What
/// stands out from its background becomes black, and if nothing does, that is a usage error. Only a BMP as
/// logo_to_bmp() writes it is taken dot for dot, even if it is blank.
Bytes picture_to_logo(const LogoType& type, ByteView file);

/// Whether it is all white or all black.
bool is_blank_logo(ByteView rows);

/// A BMP file of one bit a pixel.
Bytes logo_to_bmp(const LogoType& type, ByteView rows);
Bytes logo_to_png(const LogoType& type, ByteView rows);

}  // namespace shopwire::maxima
