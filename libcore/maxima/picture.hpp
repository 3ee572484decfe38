#pragma once

#include "maxima/artwork.hpp"

// Logos as picture files.

namespace shopwire::maxima {

constexpr std::size_t max_picture_size = std::size_t{8} << 20;

/// A BMP or PNG file of the logo's size as rows for the scale. Dark pixels become black, transparent ones white.
Bytes picture_to_logo(const LogoType& type, ByteView file);

/// A BMP file of one bit a pixel.
Bytes logo_to_bmp(const LogoType& type, ByteView rows);

}  // namespace shopwire::maxima
