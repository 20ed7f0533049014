/* Good configurations, and what they come to. */
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "tests/unit/config/fixture.h"

TEST(a_simulated_display_needs_one_line)
{
    struct config *config = load("[display lane1]\ndevice = sim\n");
    const struct display_config *lane = &config->displays[0];

    assert_string_equal(config->socket, "/run/poled/poled.sock");
    assert_string_equal(config->runtime_dir, "/run/poled");
    assert_null(config->state_dir);
    assert_int_equal(config->socket_mode, 0660);
    assert_int_equal(config->tcp.any.sa_family, AF_UNSPEC);
    assert_string_equal(lane->panel.dialect->name, "cd5220-lcd");
    assert_true(lane->panel.glyphs);
    assert_int_equal(lane->device.baud, 9600);
    assert_int_equal(lane->hold, 300 * MILLISECOND);
    assert_int_equal(lane->sale_timeout, 5 * MINUTE);
    assert_int_equal(lane->brightness, UNSET);
    assert_string_equal(language_code(lane->language), "en");
    assert_string_equal(lane->banner, "Welcome");
    assert_string_equal(lane->stopped, "");
    config_free(config);
}

TEST(defaults_may_stand_last_and_be_undone)
{
    struct config *config = load("[display a]\n"
                                 "[display b]\ndriver = led8\nbrightness =\nplaylist = none\n"
                                 "banner =\n"
                                 "[defaults]\ndriver = escpos\ndevice = sim\nbrightness = 50 %\n"
                                 "playlist = ./ads.conf\nbanner = Hi\\nthere\ngroups = x, y\n");
    const struct display_config *a = &config->displays[0], *b = &config->displays[1];

    assert_int_equal(a->brightness, 50);
    assert_string_equal(a->playlist, scratch_path("ads.conf"));
    assert_string_equal(a->banner, "Hi\nthere");
    assert_int_equal(b->brightness, UNSET);
    assert_int_equal(b->device.baud, 2400);
    assert_null(b->playlist);
    assert_string_equal(b->banner, "");
    assert_true(display_config_answers_to(b, "y") && display_config_answers_to(b, "*"));
    assert_false(display_config_answers_to(b, "a"));
    config_free(config);
}

TEST(case_indentation_and_quotes_do_not_matter)
{
    struct config *config = load("\xEF\xBB\xBF; a comment\r\n"
                                 "  [ DISPLAY \"Lane1\" ]  # the first\r\n"
                                 "\tDRIVER=Newhaven\r\n"
                                 "\u00A0Device : 'ttyA'\r\n"
                                 "  Size = 20 X 4\r\n"
                                 "  long-names = CUT\r\n"
                                 "  Max Lag = 0\r\n"
                                 "  Flow = RTSCTS\r\n"
                                 "  Language = de_AT\r\n"
                                 "  Groups = \"front\", \"left\"\r\n"
                                 "  Banner = “ No. #1; really ”\r\n"
                                 "  Stopped = \"Best\" in \"town\"\r\n"
                                 "  LabelTotal = \"a \\\"sum\\\"\"");
    const struct display_config *lane = &config->displays[0];

    assert_string_equal(lane->name, "Lane1");
    assert_string_equal(lane->panel.dialect->name, "bolymin");
    assert_string_equal(lane->device.place, scratch_path("ttyA"));
    assert_int_equal(lane->panel.size.rows, 4);
    assert_true(lane->cut_long_names);
    assert_int_equal(lane->max_lag, 0);
    assert_int_equal(lane->device.flow, FLOW_RTS_CTS);
    assert_string_equal(language_code(lane->language), "de");
    assert_string_equal(lane->groups.items[1], "left");
    assert_string_equal(lane->banner, " No. #1; really ");
    assert_string_equal(lane->stopped, "\"Best\" in \"town\"");
    assert_string_equal(lane->labels[LABEL_TOTAL], "a \"sum\"");
    config_free(config);
}

TEST(code_pages_get_the_drivers_numbers_or_their_own)
{
    struct config *config =
        load("[display a]\ndevice = sim\ndriver = escpos\ncharset = CP858, cp866:7\n"
             "[display b]\ndevice = sim\ndriver = cd5220\ncharset = cp1251:W cp437\n");
    const struct panel *a = &config->displays[0].panel, *b = &config->displays[1].panel;

    assert_int_equal(a->page_count, 2);
    assert_int_equal(a->pages[0].number, 19);
    assert_ptr_equal(a->pages[1].charset, charset_find("cp866"));
    assert_int_equal(a->pages[1].number, 7);
    assert_int_equal(b->pages[0].number, 'W');
    assert_int_equal(b->pages[1].number, 'A');
    config_free(config);
}

TEST(the_daemon_its_clients_and_its_broker_are_read)
{
    write_file("till.token", "\xEF\xBB\xBFs3cret==\r\n");
    struct config *config = load(
        "[client till]\ntoken_file = till.token\nfrom = 10.0.0.0/24, ::1\ndisplays = a *\n"
        "[daemon]\nsocket = run//p.sock\nsocket_mode = 666\nsocket_group = root\n"
        "http = 0.0.0.0:80\ntcp = off\nhosts = POS.example.com\n"
        "origins = HTTPS://Till.example.com:443/, http://[::1]:8069\n"
        "[display a]\ndevice = sim\nemulate = escpos\nemulate_port = 127.0.0.1:9100\n"
        "[display b]\ndevice = sim\nemulate = aedex\nemulate_port = link\n"
        "[mqtt]\nbroker = mq.example.com:8883\nstore = s12\nusername = u\npassword_file = pw\n");

    assert_string_equal(config->runtime_dir, scratch_path("run"));
    assert_int_equal(config->socket_mode, 0666);
    assert_int_equal(config->socket_group, 0);
    assert_string_equal(config->hosts.items[0], "pos.example.com");
    assert_string_equal(config->origins.items[0], "https://till.example.com");
    assert_string_equal(config->origins.items[1], "http://[::1]:8069");
    assert_string_equal(config->clients[0].token, "s3cret==");
    assert_int_equal(config->clients[0].from_count, 2);
    assert_int_equal(ntohs(config->displays[0].emulate_address.v4.sin_port), 9100);
    assert_string_equal(config->displays[1].emulate_link, scratch_path("link"));
    assert_string_equal(config->mqtt.host, "mq.example.com");
    assert_int_equal(config->mqtt.port, 8883);
    assert_string_equal(config->mqtt.password_file, scratch_path("pw"));
    config_free(config);
}

TEST(other_programs_need_not_read_the_tokens)
{
    struct mistakes mistakes = {0};
    struct config *config;

    assert_int_equal(mkdir("etc", 0700), 0);
    write_file("etc/c", "[daemon]\nsocket = s\n[display a]\ndevice = sim\n"
                        "[client t]\ntoken_file = gone\ndisplays = a");
    assert_int_equal(config_load("etc/c", CONFIG_SKIP_SECRETS, &config, &mistakes), 0);
    assert_null(config->clients[0].token);
    assert_string_equal(config->socket, scratch_path("etc/s"));
    config_free(config);
}

TEST(systemd_may_name_the_state_folder)
{
    setenv("STATE_DIRECTORY", "/var/lib/a:/var/lib/b", 1);
    struct config *config = load("[daemon]\n[display a]\ndevice = sim\n");
    unsetenv("STATE_DIRECTORY");
    assert_string_equal(config->state_dir, "/var/lib/a");
    config_free(config);
}

TEST(options_stand_in_for_a_file)
{
    const struct config_option options[] = {{"daemon", "socket", "a #1.sock"},
                                            {"display", "device", "pty"},
                                            {"display", "driver", "utc"}};
    struct mistakes mistakes = {0};
    struct config *config;

    assert_int_equal(config_from_options(options, 1, &config, &mistakes), 0);
    assert_string_equal(config->socket, scratch_path("a #1.sock"));
    assert_string_equal(config->displays[0].name, "main");
    assert_int_equal(config->displays[0].device.kind, DEVICE_SIM);
    config_free(config);

    assert_int_equal(config_from_options(options, 3, &config, &mistakes), 0);
    assert_string_equal(config->displays[0].device.place, scratch_path("pty"));
    assert_string_equal(config->displays[0].panel.dialect->name, "utc");
    config_free(config);

    assert_int_not_equal(config_from_options(options, 2, &config, &mistakes), 0);
    assert_contains(printed(&mistakes), "command line: [display main] needs \"driver\"");
}

TEST(thousands_of_lanes_load)
{
    enum { LANES = 5000 };
    static char text[LANES * 160];
    char *end = text;

    for (int i = 0; i < LANES; i++)
        end += sprintf(end,
                       "[display d%d]\ndriver=utc\ndevice=tty%d\ngroups=g%d\n"
                       "[client c%d]\ntoken=t%d\ndisplays=g%d\n",
                       i, i, i, i, i, i);
    struct config *config = load(text);
    assert_int_equal(config->display_count, LANES);
    assert_string_equal(config->clients[LANES - 1].token, "t4999");
    config_free(config);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_simulated_display_needs_one_line),
        cmocka_unit_test(defaults_may_stand_last_and_be_undone),
        cmocka_unit_test(case_indentation_and_quotes_do_not_matter),
        cmocka_unit_test(code_pages_get_the_drivers_numbers_or_their_own),
        cmocka_unit_test(the_daemon_its_clients_and_its_broker_are_read),
        cmocka_unit_test(other_programs_need_not_read_the_tokens),
        cmocka_unit_test(systemd_may_name_the_state_folder),
        cmocka_unit_test(options_stand_in_for_a_file),
        cmocka_unit_test(thousands_of_lanes_load),
    };
    return RUN_IN_SCRATCH(tests);
}
