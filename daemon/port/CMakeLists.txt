add_library(port STATIC fault.c i2c.c node.c port.c serial.c simulated.c spi.c tcp.c tty.c usb.c)
target_link_libraries(port PUBLIC config sim PkgConfig::SYSTEMD PRIVATE PkgConfig::SERIALPORT)
