#include "link/slip.hpp"

#include "link/line.hpp"

namespace shopwire {
namespace {

constexpr std::string_view slip_end = "\xC0";
constexpr std::string_view slip_escape = "\xDB";
constexpr std::string_view escaped_end = "\xDB\xDC";
constexpr std::string_view escaped_escape = "\xDB\xDD";
constexpr std::size_t ip_header_size = 20;
constexpr std::size_t udp_header_size = 8;
constexpr std::uint8_t udp_protocol = 17;
/// Twice the largest packet of RFC 1055, since every byte may be escaped.
constexpr std::size_t longest_slip_frame = 2 * std::size_t{1006};

void put_number(Bytes& bytes, std::size_t number, int size) {
  while (size-- > 0) bytes.push_back(static_cast<std::uint8_t>(number >> (8 * size)));
}

std::uint32_t network_number(ByteView bytes, std::size_t at, std::size_t size) {
  std::uint32_t number = 0;
  for (const std::uint8_t byte : bytes.subspan(at, size)) number = number << 8U | byte;
  return number;
}

/// RFC 1071. Over data that includes a right checksum, it is 0.
std::uint16_t internet_checksum(ByteView bytes) {
  std::uint32_t sum = 0;
  for (std::size_t i = 0; i < bytes.size(); ++i) sum += std::uint32_t{bytes[i]} << (i % 2 == 0 ? 8U : 0U);
  while (sum > 0xFFFF) sum = (sum & 0xFFFFU) + (sum >> 16U);
  return static_cast<std::uint16_t>(~sum);
}

std::uint16_t udp_checksum(std::uint32_t from, std::uint32_t to, ByteView udp) {
  Bytes covered;
  put_number(covered, from, 4);
  put_number(covered, to, 4);
  put_number(covered, udp_protocol, 2);
  put_number(covered, udp.size(), 2);
  covered.insert(covered.end(), udp.begin(), udp.end());
  return internet_checksum(covered);
}

void set_checksum(Bytes& bytes, std::size_t at, std::uint16_t sum) {
  bytes[at] = low_byte(sum >> 8U);
  bytes[at + 1] = low_byte(sum);
}

class SlipLink : public Datagrams {
 public:
  /// Without a `local` address, it has whichever it is asked under.
  SlipLink(std::unique_ptr<Stream> stream, std::optional<Endpoint> local)
      : stream_(std::move(stream)), local_(local.value_or(Endpoint{})), takes_all_(!local) {}

  void send(const Endpoint& to, ByteView bytes) override {
    stream_->write(slip_frame({local_, to, Bytes(bytes.begin(), bytes.end())}, ++identification_));
  }

  std::optional<Datagram> receive(Instant deadline) override {
    for (bool last_try = false;;) {
      for (std::size_t end = buffer_.find(slip_end); end != std::string::npos; end = buffer_.find(slip_end)) {
        auto packet = parse_slip_frame(std::string_view(buffer_).substr(0, end));
        buffer_.erase(0, end + 1);
        if (!packet || (!takes_all_ && !is_for_us(*packet))) continue;
        if (takes_all_)
          local_ = {is_multicast(packet->to.address) ? loopback_address : packet->to.address, packet->to.port};
        return Datagram{packet->from, std::move(packet->payload)};
      }
      if (last_try) return {};
      if (buffer_.size() > longest_slip_frame) buffer_.clear();
      buffer_ += stream_->read(deadline);
      last_try = real_clock().now() >= deadline;
    }
  }

  Endpoint local() const override { return local_; }

 private:
  bool is_for_us(const UdpPacket& packet) const {
    const std::uint32_t to = packet.to.address;
    return packet.to.port == local_.port && (to == local_.address || is_multicast(to) || (to & 0xFFU) == 0xFF);
  }

  std::unique_ptr<Stream> stream_;
  Endpoint local_;
  bool takes_all_;
  std::uint16_t identification_ = 0;
  std::string buffer_;
};

}  // namespace

std::string slip_frame(const UdpPacket& packet, std::uint16_t identification) {
  constexpr std::uint8_t version_and_length = 0x45;
  constexpr std::uint8_t time_to_live = 64;
  Bytes udp;
  for (const std::size_t word : {std::size_t{packet.from.port}, std::size_t{packet.to.port},
                                 udp_header_size + packet.payload.size(), std::size_t{0}})
    put_number(udp, word, 2);
  udp.insert(udp.end(), packet.payload.begin(), packet.payload.end());
  // A checksum of 0 would mean that there is none.
  const std::uint16_t sum = udp_checksum(packet.from.address, packet.to.address, udp);
  set_checksum(udp, 6, sum == 0 ? 0xFFFF : sum);
  Bytes ip{version_and_length, 0};
  put_number(ip, ip_header_size + udp.size(), 2);
  put_number(ip, identification, 2);
  ip.insert(ip.end(), {0, 0, time_to_live, udp_protocol, 0, 0});
  put_number(ip, packet.from.address, 4);
  put_number(ip, packet.to.address, 4);
  set_checksum(ip, 10, internet_checksum(ip));
  ip.insert(ip.end(), udp.begin(), udp.end());
  // The first END makes the receiver drop any noise that came before.
  return std::string(slip_end)
      .append(replace_all(replace_all(chars_of(ip), slip_escape, escaped_escape), slip_end, escaped_end))
      .append(slip_end);
}

std::optional<UdpPacket> parse_slip_frame(std::string_view frame) {
  const std::string plain = replace_all(replace_all(frame, escaped_end, slip_end), escaped_escape, slip_escape);
  const ByteView ip = bytes_of(plain);
  if (ip.size() < ip_header_size || ip[0] >> 4U != 4 || ip[9] != udp_protocol) return {};
  const std::size_t header = std::size_t{4} * (ip[0] & 0x0FU);
  const std::size_t total = network_number(ip, 2, 2);
  const bool is_fragment = (network_number(ip, 6, 2) & 0x3FFFU) != 0;
  if (header < ip_header_size || total < header + udp_header_size || total > ip.size() || is_fragment) return {};
  const std::size_t length = network_number(ip, header + 4, 2);
  if (length < udp_header_size || length > total - header || internet_checksum(ip.first(header)) != 0) return {};
  const ByteView udp = ip.subspan(header, length);
  const auto end_at = [&](std::size_t address, std::size_t port) {
    return Endpoint{network_number(ip, address, 4), static_cast<std::uint16_t>(network_number(udp, port, 2))};
  };
  UdpPacket packet{end_at(12, 0), end_at(16, 2), Bytes(udp.begin() + udp_header_size, udp.end())};
  if (network_number(udp, 6, 2) != 0 && udp_checksum(packet.from.address, packet.to.address, udp) != 0) return {};
  return packet;
}

std::unique_ptr<Datagrams> open_slip(const PortOptions& port, Endpoint local) {
  Trace none;  // The datagrams are traced, and not their frames.
  return std::make_unique<SlipLink>(Line::open(port, none).take_stream(), local);
}

std::unique_ptr<Datagrams> serve_slip(std::unique_ptr<Stream> stream) {
  return std::make_unique<SlipLink>(std::move(stream), std::nullopt);
}

}  // namespace shopwire
