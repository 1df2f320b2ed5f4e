-- Once a frame, where the real program would run: sends the input ports to the cabinet, and makes
-- the writes that it answers with. install.py defines CABINET, its command, and ANSWERS, a pipe.
local tap

local function connect()
    if tap then return end -- MAME calls this again after a reset.
    local memory = manager.machine.devices[":maincpu"].spaces["program"]
    local cabinet = io.popen(CABINET, "w")
    local answers = io.open(ANSWERS, "rb")

    tap = memory:install_write_tap(0x50c0, 0x50c0, "cabinet", function()
        cabinet:write(string.char(memory:read_u8(0x5000), memory:read_u8(0x5040)))
        cabinet:flush()
        local count = answers:read(2)
        if not count then os.exit(1) end
        for _ = 1, string.unpack("<I2", count) do
            local address, value = string.unpack("<I2B", answers:read(3))
            memory:write_u8(address, value)
        end
    end)
end

-- Later MAMEs rename both, and drop a subscription that nothing holds.
starting = (emu.add_machine_reset_notifier or emu.register_start)(connect)
stopping = (emu.add_machine_stop_notifier or emu.register_stop)(function()
    if tap then tap:remove() end -- A tap that outlives its machine crashes MAME.
end)
