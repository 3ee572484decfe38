#include <algorithm>
#include <array>
#include <cstdlib>

#include "base/format.hpp"
#include "logo/logo_file.hpp"
#include "logo/picture.hpp"

namespace shopwire::maxima {
namespace {

constexpr int full = 0xFF;
constexpr int half = 0x80;
/// Less is the noise of a scan or of JPEG, and no drawing.
constexpr int least_contrast = 24;

using Colour = std::array<int, 3>;

int brightness(const Colour& colour) { return (colour[0] * 77 + colour[1] * 150 + colour[2] * 29) >> 8; }

Colour on_white(ByteView pixel) {
  const auto blend = [&](int value) { return full - (full - value) * pixel[3] / full; };
  return {blend(pixel[0]), blend(pixel[1]), blend(pixel[2])};
}

int distance(const Colour& a, const Colour& b) {
  return std::max({std::abs(a[0] - b[0]), std::abs(a[1] - b[1]), std::abs(a[2] - b[2])});
}

/// How much each pixel stands out from the background.
struct Ink {
  std::size_t width = 0;
  std::size_t height = 0;
  Bytes amounts{};
  bool is_light_on_dark = false;
};

/// A logo that is drawn in white on a clear ground is its outline, and would vanish on paper. One that has dark parts
/// inside a white box is not.
bool is_drawn_in_white(const Picture& picture) {
  constexpr int nearly_white = 48;
  std::size_t edge = 0;
  std::size_t white_edge = 0;
  bool any_dark = false;
  for (std::size_t i = 0; i < picture.width * picture.height; ++i) {
    const std::size_t x = i % picture.width;
    const std::size_t y = i / picture.width;
    const ByteView pixel = picture.at(x, y);
    if (pixel[3] < half) continue;
    const bool is_white = std::min({pixel[0], pixel[1], pixel[2]}) > full - nearly_white;
    const bool at_edge = (x > 0 && picture.at(x - 1, y)[3] < half) || (y > 0 && picture.at(x, y - 1)[3] < half) ||
                         (x + 1 < picture.width && picture.at(x + 1, y)[3] < half) ||
                         (y + 1 < picture.height && picture.at(x, y + 1)[3] < half);
    any_dark = any_dark || !is_white;
    edge += at_edge ? 1 : 0;
    white_edge += at_edge && is_white ? 1 : 0;
  }
  return 5 * white_edge > edge && (!any_dark || 10 * white_edge < 9 * edge);
}

/// The colour of the middle one of the border's pixels, by brightness. With any clear pixel there, it is the paper.
Colour background_of(const Picture& picture) {
  std::vector<Colour> border;
  bool any_clear = false;
  const auto add = [&](std::size_t x, std::size_t y) {
    border.push_back(on_white(picture.at(x, y)));
    any_clear = any_clear || picture.at(x, y)[3] < half;
  };
  for (std::size_t x = 0; x < picture.width; ++x) {
    for (const std::size_t y : {std::size_t{0}, picture.height - 1}) add(x, y);
  }
  for (std::size_t y = 0; y < picture.height; ++y) {
    for (const std::size_t x : {std::size_t{0}, picture.width - 1}) add(x, y);
  }
  std::ranges::sort(border, {}, [](const Colour& colour) { return std::pair(brightness(colour), colour); });
  return any_clear ? Colour{full, full, full} : border[border.size() / 2];
}

/// The commonest colour of the ink, roughly.
Colour main_colour(const Picture& picture, const Ink& ink) {
  constexpr int step = 16;
  std::vector<std::size_t> counts(std::size_t{step} * step * step);
  for (std::size_t i = 0; i < ink.amounts.size(); ++i) {
    if (ink.amounts[i] < half) continue;
    const Colour colour = on_white(picture.at(i % ink.width, i / ink.width));
    const int bin = (colour[0] / step * step + colour[1] / step) * step + colour[2] / step;
    ++counts[static_cast<std::size_t>(bin)];
  }
  const auto bin = static_cast<int>(std::ranges::max_element(counts) - counts.begin());
  return {bin / step / step * step + step / 2, bin / step % step * step + step / 2, bin % step * step + step / 2};
}

/// Lettering on a coloured box differs from the paper as much as the box does. It is left white, or both would be
/// black.
void clear_lettering(const Picture& picture, Ink& ink) {
  constexpr int another_colour = 96;
  const Colour box = main_colour(picture, ink);
  for (std::size_t y = 0; y < ink.height; ++y) {
    std::size_t run_start = 0;  // Where the lettering began, or 0 if the box has not been seen since the last paper.
    for (std::size_t x = 0; x < ink.width; ++x) {
      const std::size_t at = y * ink.width + x;
      if (ink.amounts[at] < half) run_start = 0;
      if (ink.amounts[at] < half || distance(on_white(picture.at(x, y)), box) >= another_colour) continue;
      for (std::size_t between = run_start; run_start > 0 && between < at; ++between) ink.amounts[between] = 0;
      run_start = at + 1;
    }
  }
}

Ink ink_of(const Picture& picture) {
  Ink ink{picture.width, picture.height};
  const bool by_outline = is_drawn_in_white(picture);
  const Colour background = background_of(picture);
  std::int64_t weight = 0;
  std::int64_t light = 0;
  ink.amounts.reserve(picture.width * picture.height);
  for (std::size_t at = 0; at < picture.pixels.size(); at += Picture::pixel_size) {
    const ByteView pixel = ByteView(picture.pixels).subspan(at, Picture::pixel_size);
    const int amount = by_outline ? pixel[3] : distance(on_white(pixel), background);
    ink.amounts.push_back(low_byte(amount));
    weight += amount < least_contrast ? 0 : amount;
    light += amount < least_contrast ? 0 : amount * brightness(on_white(pixel));
  }
  // A drawing that is much lighter than its ground stays so: the ground prints.
  constexpr int much_lighter = 80;
  ink.is_light_on_dark = !by_outline && weight > 0 && light / weight > brightness(background) + much_lighter;
  if (!by_outline && !ink.is_light_on_dark) clear_lettering(picture, ink);
  return ink;
}

/// Each pixel of the smaller picture is the mean of those that it covers.
Ink fitted(Ink ink, std::size_t most_width, std::size_t most_height) {
  if (ink.width <= most_width && ink.height <= most_height) return ink;
  const bool too_wide = ink.width * most_height >= ink.height * most_width;
  Ink small{too_wide ? most_width : std::max<std::size_t>(1, ink.width * most_height / ink.height),
            too_wide ? std::max<std::size_t>(1, ink.height * most_width / ink.width) : most_height,
            {},
            ink.is_light_on_dark};
  std::vector<std::uint64_t> sums(small.width * small.height);
  std::vector<std::uint64_t> counts(sums.size());
  for (std::size_t y = 0; y < ink.height; ++y) {
    for (std::size_t x = 0; x < ink.width; ++x) {
      const auto to = static_cast<std::size_t>(std::uint64_t{y} * small.height / ink.height * small.width +
                                               std::uint64_t{x} * small.width / ink.width);
      sums[to] += ink.amounts[y * ink.width + x];
      ++counts[to];
    }
  }
  for (std::size_t i = 0; i < sums.size(); ++i) small.amounts.push_back(static_cast<std::uint8_t>(sums[i] / counts[i]));
  return small;
}

/// Otsu's method: the least amount of the darker class, where the two classes lie furthest apart.
int threshold_of(const Bytes& amounts) {
  std::array<double, full + 1> histogram{};
  double sum = 0;
  for (const std::uint8_t amount : amounts) {
    ++histogram.at(amount);
    sum += amount;
  }
  double below = 0;
  double sum_below = 0;
  double best = 0;
  int threshold = full + 1;
  for (int level = 1; level <= full; ++level) {
    const double count = histogram.at(static_cast<std::size_t>(level - 1));
    below += count;
    sum_below += count * (level - 1);
    const double above = static_cast<double>(amounts.size()) - below;
    if (below == 0 || above == 0) continue;
    const double gap = (sum - sum_below) / above - sum_below / below;
    if (gap < least_contrast || below * above * gap * gap <= best) continue;
    best = below * above * gap * gap;
    threshold = level;
  }
  return threshold;
}

void set_dot(Bytes& rows, std::size_t x, std::size_t y) { rows[y * logo_row_size + x / 8] |= low_byte(0x80 >> x % 8); }

}  // namespace

bool is_blank_logo(ByteView rows) {
  return std::ranges::count(rows, 0) == std::ssize(rows) || std::ranges::count(rows, full) == std::ssize(rows);
}

Bytes picture_to_logo(const LogoType& type, ByteView file) {
  const Picture picture = decode_picture(file);
  const auto height = static_cast<std::size_t>(type.rows);
  Bytes rows(logo_row_size * height);
  if (is_bitonal_bmp(file) && picture.width == logo_width && picture.height == height) {
    for (std::size_t i = 0; i < logo_width * height; ++i) {
      if (brightness(on_white(picture.at(i % logo_width, i / logo_width))) < half)
        set_dot(rows, i % logo_width, i / logo_width);
    }
    return rows;
  }
  const Ink ink = fitted(ink_of(picture), logo_width, height);
  int threshold = threshold_of(ink.amounts);
  if (threshold > full) {
    fail(Exit::usage, "the picture has too little contrast, and would print blank or all black",
         strf("To clear the logo, send a white BMP of one bit a pixel and {} x {} pixels", logo_width, height));
  }
  // A thin line covers only a part of each dot once it is scaled down.
  if (ink.width < picture.width)
    threshold = std::min(threshold, std::max(least_contrast, *std::ranges::max_element(ink.amounts) / 3));
  for (std::size_t i = 0; i < ink.amounts.size(); ++i) {
    if ((ink.amounts[i] >= threshold) != ink.is_light_on_dark)
      set_dot(rows, (logo_width - ink.width) / 2 + i % ink.width, (height - ink.height) / 2 + i / ink.width);
  }
  return rows;
}

}  // namespace shopwire::maxima
