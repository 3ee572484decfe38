# The C++ headers that are installed. Each one is promised to programs for good, so any header that is not named here is private.

# Meant for use. docs/library.md says what each is for.
set(shopwire_public_headers
    backup/backup
    base/bytes base/clock base/encoding base/error base/files base/reporter base/stop
    config/config config/port_keys
    dct/answers dct/collect dct/exchange dct/files dct/load dct/load_folder dct/poller dct/service dct/settings
    formula/collect formula/commands formula/connection formula/download formula/exchange formula/poller formula/send formula/settings
    indicator/indicator indicator/settings
    link/line link/trace
    logo/logo_file
    maxima/blocking maxima/catalog maxima/connection maxima/exchange maxima/keys maxima/logos_and_labels maxima/probe
    maxima/record_file maxima/settings maxima/tickets maxima/transfer
    prices/price_list prices/sync prices/sync_state
    records/output records/table_input
    sim/dct/multidrop sim/formula/sysnet sim/indicator/indicators sim/maxima/shop
    store/journal)

# Those include these, for their types.
set(shopwire_supporting_headers
    base/decimal base/framing base/os base/text
    config/general_keys config/ini config/key config/value_types
    dct/command_table dct/frame dct/health_check dct/keys dct/pending_answers dct/routine dct/tail_check dct/terminal_state
    dct/transaction
    formula/batch formula/collect_state formula/command_table formula/frame formula/keys formula/record formula/result_code
    formula/status formula/table
    indicator/decimal indicator/frame indicator/keys
    link/datagrams link/endpoint link/slip link/stream link/turns
    maxima/frame maxima/network maxima/record maxima/register_list
    records/change_guard records/layout records/table
    sim/dct/terminal sim/faults sim/formula/devices sim/maxima/sales sim/maxima/scale sim/serial_server
    store/output_name store/state
    workbook/workbook)

# Parts of the library's inside, which are installed only because release 1.1.0 installed them.
set(shopwire_old_headers
    base/format base/garbled base/long_file base/posix base/usage base/windows
    config/ini_line config/inih config/key_list
    dct/order_sender dct/order_words dct/orders dct/replies dct/value_list
    formula/intel_hex formula/passes formula/record_file
    indicator/label
    link/asio link/port_advice link/telnet
    maxima/fields maxima/old_ticket_notes maxima/resend_timer maxima/ticket_state maxima/window
    prices/price_cells prices/price_columns prices/sync_log
    records/amount records/cell records/csv records/fault_list records/file_settings records/fixed records/header_words records/json
    records/json_input
    sim/maxima/server sim/replay
    store/saved_set
    compat/journal compat/scale_sync)

# Names that earlier releases had, each with the headers that it now stands for.
set(shopwire_moved_headers
    "base/journal compat/journal"
    "base/saved_set store/saved_set"
    "base/store store/state"
    "dct/judge dct/answers"
    "dct/performer dct/order_sender"
    "dct/questions dct/pending_answers"
    "dct/watch dct/health_check"
    "maxima/artwork maxima/logos_and_labels"
    "maxima/backup backup/backup"
    "maxima/closing maxima/blocking"
    "maxima/lines maxima/record_file"
    "maxima/picture logo/logo_file"
    "maxima/price_cells prices/price_cells"
    "maxima/price_columns prices/price_columns"
    "maxima/price_list prices/price_list"
    "maxima/sync compat/scale_sync"
    "maxima/sync_log compat/scale_sync prices/sync_log"
    "maxima/sync_state prices/sync_state"
    "records/workbook workbook/workbook")

function(shopwire_install_header root name)
  get_filename_component(folder ${name} DIRECTORY)
  install(FILES ${root}/${name}.hpp DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/shopwire/${folder})
endfunction()

foreach(name ${shopwire_public_headers} ${shopwire_supporting_headers} ${shopwire_old_headers})
  shopwire_install_header(${PROJECT_SOURCE_DIR}/libcore ${name})
endforeach()

foreach(row ${shopwire_moved_headers})
  separate_arguments(row)
  list(POP_FRONT row old_name)
  list(TRANSFORM row REPLACE ".+" "#include \"\\0.hpp\"\n")
  string(JOIN "" includes ${row})
  file(CONFIGURE OUTPUT forwarders/${old_name}.hpp CONTENT
       "#pragma once\n\n// This name is kept only for programs that were written against an earlier release.\n${includes}")
  shopwire_install_header(${PROJECT_BINARY_DIR}/forwarders ${old_name})
endforeach()
